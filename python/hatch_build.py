"""Puts the robsched binary into the wheel.

By default it is built with Go from the checkout around this folder. scripts/release instead names an unpacked archive
in ROBSCHED_ARCHIVE, its platform in GOOS and GOARCH, and its version in ROBSCHED_VERSION.
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

CHECKOUT = Path(__file__).resolve().parent.parent

PLATFORMS = {
    ("linux", "amd64"): "manylinux2014_x86_64",
    ("linux", "arm64"): "manylinux2014_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}


def output_of(*command: str) -> str:
    env = {**os.environ, "CGO_ENABLED": "0"}
    return subprocess.run(command, cwd=CHECKOUT, env=env, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()


def release() -> str:
    try:
        return os.environ.get("ROBSCHED_VERSION") or output_of("git", "describe", "--tags", "--always", "--dirty")
    except (OSError, subprocess.CalledProcessError):
        return "devel"


def python_version(name: str) -> str:
    """Turn v1.2.0 into 1.2.0, v1.2.0-3-gabc into 1.2.0+3.gabc, and a bare commit abc into 0+abc."""
    match = re.match(r"v?(\d+(?:\.\d+)+)(?:-?((?:a|b|rc)\d+)\b)?", name)
    public, rest = ("".join(match.groups("")), name[match.end() :]) if match else ("0", name)
    local = ".".join(re.findall(r"[A-Za-z0-9]+", rest))
    return f"{public}+{local}" if local else public


class Version(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        metadata["version"] = python_version(release())


class Binary(BuildHookInterface):  # type: ignore[type-arg]  # the parameters differ between releases of hatchling
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if archive := os.environ.get("ROBSCHED_ARCHIVE"):
            folder, system, processor = Path(archive), os.environ["GOOS"], os.environ["GOARCH"]
            licences = [folder / "LICENSE", folder / "THIRD_PARTY_LICENSES.txt"]
        else:
            folder = Path(self.root, "src/robsched/bin") if version == "editable" else Path(self.scratch.name)
            system, processor = build(folder)
            licences = [CHECKOUT / "LICENSE"]
        if (system, processor) not in PLATFORMS:
            raise RuntimeError(f"robsched has no wheel for {system} on {processor}")
        name = "robsched.exe" if system == "windows" else "robsched"
        if version != "editable":
            build_data["force_include"][str(folder / name)] = f"robsched/bin/{name}"
        build_data["extra_metadata"].update({str(path): path.name for path in licences})
        build_data.update(pure_python=False, tag=f"py3-none-{PLATFORMS[system, processor]}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()


def build(folder: Path) -> list[str]:
    """Build the command into a folder, and return its system and processor."""
    if not shutil.which("go") or not (CHECKOUT / "go.mod").exists():
        raise RuntimeError("building robsched needs Go on the PATH and the whole repository; a wheel needs neither")
    flags = f"-s -w -X github.com/robsched/robsched/cmd/robsched/internal/cli.version={release()}"
    output_of("go", "build", "-trimpath", "-ldflags", flags, "-o", f"{folder}{os.sep}", "./cmd/robsched")
    return output_of("go", "env", "GOOS", "GOARCH").split()
