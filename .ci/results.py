"""Reads the .trx files of test runs: results.py skipped|count FOLDER..."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

SKIPPED = "NotExecuted"


def outcomes(folder: Path) -> dict[tuple[str, str], str]:
    """Each test's outcome, by its method and its own name with the arguments."""
    found: dict[tuple[str, str], str] = {}
    for path in folder.glob("*.trx"):
        run = ElementTree.parse(path)
        methods = {
            test.attrib["id"]: method.attrib
            for test in run.iterfind(".//{*}UnitTest")
            for method in test.iterfind("{*}TestMethod")
        }
        for result in run.iterfind(".//{*}UnitTestResult"):
            method = methods[result.attrib["testId"]]
            key = (f"{method['className']}.{method['name'].split('(')[0]}", result.attrib["testId"])
            found[key] = result.attrib["outcome"]
    return found


def escaped(name: str) -> str:
    """As dotnet test's filter wants it. MSBuild would split at a comma, and drop a quote."""
    text = "".join(f"\\{letter}" if letter in "()&|=!~\\" else letter for letter in name)
    return text.replace(",", "%2C").replace('"', "%22")


def main() -> None:
    command, *folders = sys.argv[1:]
    latest: dict[tuple[str, str], str] = {}
    for folder in folders:
        for test, outcome in outcomes(Path(folder)).items():
            if latest.get(test) != "Failed":
                latest[test] = outcome

    if command == "skipped":
        methods = sorted({method for (method, _), outcome in latest.items() if outcome == SKIPPED})
        print("".join(f"|FullyQualifiedName~{escaped(method)}" for method in methods))
    else:
        counts = Counter(latest.values())
        print(f"{counts[SKIPPED]} skipped")
        print(f"{counts['Passed']} passed, {counts['Failed']} failed")


if __name__ == "__main__":
    main()
