import shlex

import pytest

from support.command import gsgc

NLU = """version: "3.1"
nlu:
- intent: greet
  examples: |
    - hello
    - hi there
- intent: travel
  examples: |
    - go to [Leeds](city)
    - take me to [York](city)
"""


@pytest.mark.parametrize(("cwd", "given"), [(".", "data"), ("data", ".")])
def test_a_project_is_made_from_a_folder_of_data(tmp_path, cwd, given):
    (tmp_path / "data/more").mkdir(parents=True)
    (tmp_path / "data/more/nlu.yml").write_text(NLU)
    (tmp_path / "data/.env").write_text("not for the project")
    gsgc("new", project := tmp_path / "project", "--from", given, cwd=tmp_path / cwd)
    files = {file.relative_to(project).as_posix() for file in project.rglob("*") if file.is_file()}
    assert files == {"README.md", "grammar.gsg", "data/more/nlu.yml"}
    (line,) = (s for s in (project / "README.md").read_text().splitlines() if s.startswith("gsgc train"))  # fmt: skip
    gsgc(*shlex.split(line)[1:], "--chains", 1, "--iterations", 2, cwd=project)
    assert "York" in gsgc("parse", "my.model", stdin="go to York", cwd=project).stdout
