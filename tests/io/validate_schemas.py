"""The published schemas accept what gwplace writes, and refuse what its readers refuse."""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SYSTEM_PYTHON = "/usr/bin/python3"

try:
    from jsonschema import Draft7Validator  # type: ignore
except ImportError:
    # Debian's package serves only the system's interpreter.
    if os.path.exists(SYSTEM_PYTHON) and "--retried" not in sys.argv:
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv, "--retried"])
    print("skipped: python3-jsonschema is not installed")
    sys.exit(1 if os.environ.get("GWPLACE_REQUIRE_TOOLS") else 77)


def check(schema_file, samples):
    schema = json.loads(schema_file.read_text(encoding="utf-8"))
    Draft7Validator.check_schema(schema)
    validator = Draft7Validator(schema)
    for verdict in ("good", "bad"):
        texts = [path.read_text(encoding="utf-8") for path in (samples / verdict).iterdir()]
        for text in texts:
            errors = [error.message for error in validator.iter_errors(json.loads(text))]
            if bool(errors) != (verdict == "bad"):
                sys.exit(f"{schema_file.name} misjudges this {verdict} document: {text}\n{errors}")
        print(f"{schema_file.name}: {len(texts)} {verdict} documents")


def main():
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "GWPLACE_SAMPLE_DIR": folder}
        subprocess.run([sys.argv[1], "[samples]"], env=environment, check=True)
        for kind in ("instance", "plan", "result"):
            check(Path(sys.argv[2]) / f"{kind}.schema.json", Path(folder) / kind)


if __name__ == "__main__":
    main()
