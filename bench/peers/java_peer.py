"""What the drivers of peers on the JVM share.

They need Java 17 or later and Maven, which keeps the jars in its own local repository.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path


def run(command: list[str]) -> str:
    """Return a command's output, or exit with all that it said."""
    if not shutil.which(command[0]):
        sys.exit(
            f"{command[0]} is not on the PATH (install a JDK, 17 or later, and Maven)"
        )
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def digest(*files: Path) -> str:
    """Return a short name for the content of some files."""
    return hashlib.sha256(b"".join(f.read_bytes() for f in files)).hexdigest()[:12]


def prepare(name: str) -> Path:
    """Fetch a peer and compile its driver, once for each version of the sources."""
    sources = Path(__file__).resolve().parent / name
    pom, source = sources / "pom.xml", sources / "Peer.java"
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    cache = home / "chunkbeam" / f"{name}-{digest(pom, source)}"
    if not (cache / "Peer.class").exists():
        cache.mkdir(parents=True, exist_ok=True)
        shutil.copy(pom, cache)
        goal = ["dependency:copy-dependencies", f"-DoutputDirectory={cache}"]
        run(["mvn", "--batch-mode", "--quiet", "--file", str(cache / pom.name), *goal])
        run(["javac", "-cp", class_path(cache), "-d", str(cache), str(source)])
    return cache


def class_path(cache: Path) -> str:
    return f"{cache}{os.pathsep}{cache / '*'}"


def drive(cache: Path, *args: str) -> None:
    """Run a prepared driver, and pass its output on."""
    print(run(["java", "-cp", class_path(cache), "Peer", *args]), end="")
