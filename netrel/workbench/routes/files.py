"""The page, and the scripts that it shares with the report. Only files that are listed here at the start are served."""

from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePosixPath

from starlette.responses import Response
from starlette.routing import Route

# Not `mimetypes`: on Windows the registry may say that a script is plain text.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
# Addresses follow the package, so that the imports in the scripts hold on disk too.
_FOLDERS = ("workbench/page", "views/report/scripts")


def file_routes() -> list[Route]:
    package = files("netrel")
    found = {address: file for folder in _FOLDERS for address, file in _files_in(package / folder, f"/{folder}")}
    found["/"] = found.pop("/workbench/page/index.html")
    return [
        Route(address, Response(file.read_bytes(), media_type=media_type), methods=["GET"])
        for address, file in found.items()
        if (media_type := _MEDIA_TYPES.get(PurePosixPath(file.name).suffix))
    ]


def _files_in(folder: Traversable, address: str) -> list[tuple[str, Traversable]]:
    found = []
    for entry in folder.iterdir():
        own = f"{address}/{entry.name}"
        found += _files_in(entry, own) if entry.is_dir() else [(own, entry)]
    return found
