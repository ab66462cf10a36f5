"""How well lives, verdicts, advice and forecasts hold on simulated squadron logs."""
