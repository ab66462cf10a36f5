"""The offline folder's bill of materials, in CycloneDX. Its library is an extra."""

import re
import tomllib
from email.parser import BytesHeaderParser
from email.policy import default
from pathlib import Path
from zipfile import ZipFile

from cyclonedx.contrib.license.factories import LicenseFactory
from cyclonedx.model import HashAlgorithm, HashType, Property
from cyclonedx.model.bom import Bom
from cyclonedx.model.component import Component, ComponentType
from cyclonedx.output.json import JsonV1Dot6
from packageurl import PackageURL

from fleet.operations.offline import sha256_of

_BANNER_VERSION = re.compile(rb"\bv(\d+\.\d+\.\d+)")


def bill_of_materials(folder: Path, installer: Path | None) -> str:
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    product = Component(name=project["name"], version=project["version"], type=ComponentType.APPLICATION)
    parts = [_wheel(path) for path in sorted((folder / "wheels").glob("*.whl"))]
    parts += [
        _vendored(path, folder) for path in sorted((folder / "static" / "vendor").iterdir()) if path.is_dir()
    ]
    if installer:
        parts.append(_file(folder / installer.name, folder))
    bom = Bom(components=parts)
    bom.metadata.component = product
    bom.register_dependency(product, parts)
    return JsonV1Dot6(bom).output_as_string(indent=1)


def _wheel(path: Path) -> Component:
    with ZipFile(path) as wheel:
        name = next(name for name in wheel.namelist() if re.fullmatch(r"[^/]+\.dist-info/METADATA", name))
        about = BytesHeaderParser(policy=default).parsebytes(wheel.read(name))
    classified = [each for each in about.get_all("Classifier", []) if each.startswith("License ::")]
    licences = [each.rpartition(" :: ")[2] for each in classified] or [about.get("License", "")[:100]]
    if "License-Expression" in about:
        licences = [about["License-Expression"]]
    return Component(
        name=str(about["Name"]),
        version=str(about["Version"]),
        bom_ref=f"wheels/{path.name}",
        purl=PackageURL("pypi", None, str(about["Name"]), str(about["Version"]), {"file_name": path.name}),
        hashes=[_hash(path)],
        licenses=[LicenseFactory().make_from_string(str(each)) for each in licences if each],
    )


def _vendored(library: Path, folder: Path) -> Component:
    """A script, style or font that is kept in the code. Its files' first lines give its version, if any."""
    files = sorted(path for path in library.rglob("*") if path.is_file())
    banners = (path.read_bytes()[:200] for path in files if path.suffix in (".js", ".css"))
    version = next((found[1].decode() for found in map(_BANNER_VERSION.search, banners) if found), None)
    licences = [path for path in files if path.name.upper().startswith("LICENSE")]
    return Component(
        name=library.name,
        version=version,
        bom_ref=library.relative_to(folder).as_posix(),
        components=[_file(path, folder) for path in files],
        properties=[
            Property(name="licence-file", value=path.relative_to(folder).as_posix()) for path in licences
        ],
    )


def _file(path: Path, folder: Path) -> Component:
    name = path.relative_to(folder).as_posix()
    return Component(name=name, bom_ref=name, type=ComponentType.FILE, hashes=[_hash(path)])


def _hash(path: Path) -> HashType:
    return HashType(alg=HashAlgorithm.SHA_256, content=sha256_of(path))
