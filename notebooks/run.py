"""Execute the notebooks with this interpreter, and rewrite their outputs.

With --check nothing is written, and a cell whose metadata has "smaller" is followed by those assignments.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

HERE = Path(__file__).resolve().parent
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def execute(notebook: nbformat.NotebookNode) -> None:
    """Run in an empty folder. With no folders of kernelspecs, Jupyter falls back on the running interpreter."""
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory() as folder:
        if sys.platform != "win32":
            manager.transport, manager.ip = "ipc", f"{folder}/kernel"  # opens no port
        client = NotebookClient(notebook, manager, timeout=900, record_timing=False, coalesce_streams=True)
        client.execute(cwd=folder, cleanup_kc=True)


def tidy(notebook: nbformat.NotebookNode) -> None:
    """Drop what belongs to one machine. Warnings go to standard error, and hold its paths."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        if cell.cell_type == "code":
            for output in (output for output in cell.outputs if output.get("name") == "stderr"):
                print(output.text, end="", file=sys.stderr)
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]


def run(path: Path, check: bool) -> bool:
    """Whether every cell ran. A notebook that fails is left as it was."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if check and "smaller" in cell.metadata:
            cell.source += "\n" + cell.metadata.smaller
    try:
        execute(notebook)
    except CellExecutionError as error:
        print(f"{path.name}: failed\n{error}", file=sys.stderr)
        return False
    tidy(notebook)
    if not check:
        draft = path.with_suffix(".part")
        nbformat.write(notebook, draft)
        draft.replace(path)
    print(f"{path.name}: ok", flush=True)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="the default is all")
    parser.add_argument("--check", action="store_true", help="run at the smaller settings, and write nothing")
    arguments = parser.parse_args()
    paths = arguments.notebooks or sorted(HERE.glob("*.ipynb"))
    for path in paths:
        if path.suffix != ".ipynb" or not path.is_file():
            parser.error(f"{path} is not a notebook")
    failed = [path for path in paths if not run(path, arguments.check)]
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
