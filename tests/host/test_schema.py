"""The published schema and the readers know the same keys."""

import json
import re

import jsonschema
import pytest
import yaml

from magnets import ROOT, small_dipole
from steam_model import write_steam_model

SCHEMA = json.loads((ROOT / "schema/case.schema.json").read_text())


def keys_in(schema):
    if isinstance(schema, list):
        return set().union(*map(keys_in, schema))
    if not isinstance(schema, dict):
        return set()
    return set(schema.get("properties", ())) | keys_in(list(schema.values()))


def validate(text):
    """As an editor reads YAML, in which every key is text."""
    jsonschema.Draft7Validator(SCHEMA).validate(json.loads(json.dumps(yaml.safe_load(text))))


def test_the_command_prints_it(command):
    assert json.loads(command("schema").stdout) == SCHEMA
    jsonschema.Draft7Validator.check_schema(SCHEMA)


def test_it_has_every_key_that_a_reader_allows_and_no_other():
    files = [*(ROOT / "host/read").glob("*.cpp"), ROOT / "host/formats/named_file.cpp"]
    source = "".join(file.read_text() for file in files)
    lists = re.findall(r"(?:allow\w*|parse_law<\w+>|own\w*\.insert)\([^{;]*\{([^}]*)\}", source)
    assert set(re.findall(r'"(\w+)"', "".join(lists))) == keys_in(SCHEMA) - {
        "saturation",
        "eddy_time",
    }


def test_the_examples_the_manual_and_an_import_meet_it(release):
    write_steam_model(release.folder)
    release("import", "modelData_MAGNET.yaml", "--out", "magnet")
    files = [
        *ROOT.glob("examples/*.yaml"),
        *ROOT.glob("tests/release/*/*.yaml"),
        *release.folder.glob("magnet/*.yaml"),
    ]
    texts = [file.read_text() for file in files]
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        texts += re.findall(r"^```yaml\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    cases = [text for text in texts if re.search("^coil:", text, re.MULTILINE)]
    assert len(cases) > 25
    for text in cases:
        validate(text)
    for strand in ROOT.glob("presets/*.yaml"):
        validate(yaml.safe_dump(small_dipole() | {"strand": yaml.safe_load(strand.read_text())}))


@pytest.mark.parametrize("wrong", [{"curent": 1}, {"current": "1 kA"}, {"dump": {"at": 0}}])
def test_it_refuses_what_rohf_refuses(wrong):
    with pytest.raises(jsonschema.ValidationError):
        validate(yaml.safe_dump(small_dipole(**wrong)))
