@echo off
rem Double-click to start FleetLife and open it in the browser. Closing this window stops it.
setlocal
title FleetLife
set "PYTHON="
for %%P in ("py -3" python python3) do if not defined PYTHON %%~P -c "import sys; sys.exit(sys.hexversion < 0x30B0000)" >nul 2>nul && set "PYTHON=%%~P"
if not defined PYTHON (
  echo FleetLife needs 64-bit Python 3.11 or later. Install it, then double-click this file again.
  pause
  exit /b 1
)
%PYTHON% "%~dp0run.py" --open %*
if errorlevel 1 pause
