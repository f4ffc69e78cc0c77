"""Reads and alters a backup as docs/preservation.md describes it, without Pressmark's own reader."""

import gzip
import hashlib
import io
import json
import tarfile


def members(path):
    with tarfile.open(path) as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def rows(path):
    """Each table's rows, as dictionaries in a fixed order."""
    held = members(path)
    columns = json.loads(held["pressmark-backup.json"])["columns"]
    found = {label: [] for label in columns}
    for name, data in held.items():
        if name.startswith("tables/"):
            label = name.split("/")[1]
            lines = gzip.decompress(data).splitlines()
            found[label] += [dict(zip(columns[label], json.loads(line), strict=True)) for line in lines]
    return {label: sorted(each, key=lambda row: json.dumps(row, sort_keys=True)) for label, each in found.items()}


def rewrite(path, stated):
    """The backup with other values in its manifest, and a checksum to match."""
    held = members(path)
    held["pressmark-backup.json"] = json.dumps(json.loads(held["pressmark-backup.json"]) | stated).encode()
    del held["end.json"]
    listing = "".join(f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in held.items())
    held["end.json"] = json.dumps({"checksum": hashlib.sha256(listing.encode()).hexdigest(), "faults": {}}).encode()
    with tarfile.open(fileobj=(target := io.BytesIO()), mode="w") as archive:
        for name, data in held.items():
            header = tarfile.TarInfo(name)
            header.size = len(data)
            archive.addfile(header, io.BytesIO(data))
    return target.getvalue()
