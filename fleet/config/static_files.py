"""Static files, compressed and safe to cache, with no collecting step before a start."""

import gzip
import hashlib
import io
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest
from django.utils.cache import patch_vary_headers
from whitenoise.middleware import WhiteNoiseMiddleware

COMPRESSIBLE = ("text/", "application/json", "image/svg+xml")

_compressing = threading.Lock()


class VersionedStorage(StaticFilesStorage):
    """Puts a checksum of the file in its address, so that a browser fetches it anew after an upgrade."""

    def url(self, name: str | None) -> str:
        address = super().url(name)
        found = finders.find(name) if name else None
        if not found or not Path(found).is_file():
            return address
        return f"{address}?v={_checksum(found, Path(found).stat().st_mtime_ns)}"


class StaticFiles(WhiteNoiseMiddleware):
    def serve(self, static_file: Any, request: HttpRequest) -> Any:
        response = super().serve(static_file, request)
        # A file that is named without its version, as fonts are, is asked after at each use.
        response["Cache-Control"] = "max-age=31536000, immutable" if "v" in request.GET else "no-cache"
        if response.get("Content-Type", "").startswith(COMPRESSIBLE):
            patch_vary_headers(response, ["Accept-Encoding"])
            file = response.file_to_stream
            if file and response.status_code == 200 and "gzip" in request.headers.get("Accept-Encoding", ""):
                # Forty phones ask at once: one compresses, and the rest wait for its result.
                with _compressing:
                    content = _compressed(file.name, response.get("ETag"))
                response.streaming_content = io.BytesIO(content)
                response["Content-Encoding"] = "gzip"
                response["Content-Length"] = len(content)
        return response


@lru_cache(maxsize=256)
def _checksum(path: str, _modified: int) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:12]


@lru_cache(maxsize=256)
def _compressed(path: str, _etag: str | None) -> bytes:
    return gzip.compress(Path(path).read_bytes(), compresslevel=6, mtime=0)
