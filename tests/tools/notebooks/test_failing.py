"""A notebook that stops gets one line, with the true cause and the reader's own code."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from seirs_tools.notebooks.execute import NotebookFailed, execute

HELPER = "import json\n\n\ndef load(text):\n    return json.loads(text)"


@pytest.mark.parametrize(
    "code, expected",
    [
        ("x = 1\nload('{')", ["JSONDecodeError", "`return json.loads(text)`, line 5 of", "begins 'import json'"]),
        ("x = 1\ny = (2 +* 3)", ["SyntaxError", "`y = (2 +* 3)`, line 2"]),
        ("raise ValueError('one\\ntwo')", ["ValueError: one two"]),
        ("import sys\nsys.exit(0)", ["sys.exit(0) was called", "begins 'import sys'"]),
        ("import os\nos._exit(1)", ["its Python ended", "begins 'import os'"]),
    ],
)
def test_the_message(code, expected):
    with pytest.raises(NotebookFailed) as failure:
        execute(new_notebook(cells=[new_code_cell(source) for source in (HELPER, code, "1", "2")]))
    message = str(failure.value)
    assert [words for words in expected if words not in message] == [] and "\n" not in message, message
