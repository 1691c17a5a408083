import json

import numpy as np
import pytest

from compare.errors import InputError
from compare.tables import encode, load_tables

ROWS = [f"p{i},{i if i else 'NA'},{i % 2},{'ab'[i % 2]},,{i % 5}" for i in range(120)]
PEOPLE = "\n".join(["id,age,member,group,blank,grade", *ROWS])


def load(folder, text=PEOPLE, schema=None, names=()):
    (folder / "people.csv").write_text(text)
    if schema:
        (folder / "schema.json").write_text(json.dumps({"people": schema}))
    return load_tables(folder, list(names))[0]


def test_without_a_schema_types_and_target_are_inferred(tmp_path):
    table = load(tmp_path)
    assert table.left_out == ["id", "blank"]
    assert table.categorical_names == ["member", "group"]
    assert table.header[table.target] == "grade"
    assert table.cells[0].tolist() == ["", "0", "a", "0"]


def test_a_schema_has_the_last_word(tmp_path):
    table = load(tmp_path, schema={"categorical": ["id", "group", "grade"], "target": "age"})
    assert table.categorical_names == ["id", "group", "grade"]
    assert table.header[table.target] == "age"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"text": ""}, "at least 20 rows"),
        ({"text": "a,b\n1,2\n3"}, "row 2 has 1 cells"),
        ({"names": ["pets"]}, "no pets.csv"),
        ({"schema": {"target": "height"}}, '"height", which is not in the header'),
        ({"schema": {"categorical": ["id"]}}, '"group" is not categorical, but holds "a"'),
    ],
)
def test_bad_input_is_named(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, **arguments)


def test_labels_share_their_codes_across_tables():
    first, second = np.array([["b", "1.50"]], dtype=object), np.array([["a", ""], ["b", "2"]], dtype=object)
    encoded = encode([first, second], np.array([True, False]))
    np.testing.assert_equal(encoded, [np.array([[1, 1.5]]), np.array([[0, np.nan], [1, 2]])])
