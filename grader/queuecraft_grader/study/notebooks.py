"""The little of the notebook format that a study folder needs, without nbformat's slow import."""

import json
from typing import Any

Cell = dict[str, Any]


def text_cell(id: str, source: str) -> Cell:
    return {"cell_type": "markdown", "id": id, "metadata": {}, "source": source}


def code_cell(id: str, source: str) -> Cell:
    return text_cell(id, source) | {"cell_type": "code", "execution_count": None, "outputs": []}


def new_notebook(cells: list[Cell]) -> dict[str, Any]:
    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    return {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}


def notebook_bytes(notebook: dict[str, Any]) -> bytes:
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
