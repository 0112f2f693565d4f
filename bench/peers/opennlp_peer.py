"""Train and run Apache OpenNLP's maximum-entropy chunker with its default settings.

Needs Java 17 or later and Maven, which keeps the jars in its own local
repository. Prints one JSON line. decode_seconds covers features and search on
one thread, after a pass that warms the JVM up.
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

SOURCES = Path(__file__).resolve().parent / "opennlp"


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


def class_path() -> str:
    """Fetch OpenNLP and compile the driver, once for each version of the sources."""
    pom, source = SOURCES / "pom.xml", SOURCES / "Peer.java"
    version = hashlib.sha256(pom.read_bytes() + source.read_bytes()).hexdigest()[:12]
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    cache = home / "chunkbeam" / f"opennlp-{version}"
    path = f"{cache}{os.pathsep}{cache / '*'}"
    if not (cache / "Peer.class").exists():
        cache.mkdir(parents=True, exist_ok=True)
        shutil.copy(pom, cache)
        goal = ["dependency:copy-dependencies", f"-DoutputDirectory={cache}"]
        run(["mvn", "--batch-mode", "--quiet", "--file", str(cache / pom.name), *goal])
        run(["javac", "-cp", path, "-d", str(cache), str(source)])
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("train", "test", "predicted"):
        parser.add_argument(name)
    args = parser.parse_args()
    print(
        run(
            ["java", "-cp", class_path(), "Peer", args.train, args.test, args.predicted]
        ),
        end="",
    )


if __name__ == "__main__":
    main()
