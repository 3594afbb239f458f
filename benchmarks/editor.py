"""Times `tdalbpc lsp` as an editor sees it: from sending a changed spec to receiving its diagnostics."""

import argparse
import asyncio
import random
import sys
import time
from statistics import median

from lsprotocol import types
from pygls.lsp.client import LanguageClient

URI = "untitled:line.tda"
ROUNDS = 7


def spec(tasks: int) -> str:
    """Each task has a description, two attributes and two predecessors. Every fifth has a rule as well."""
    rng = random.Random(1)
    lines = ["unit s", "cycle 60", "model base 3", "model lux 1", "limit strain 12", "limit machine 2 kinds"]
    for task in range(tasks):
        before = [f"öffnung-{other}" for other in rng.sample(range(task), min(task, 2))]
        after = f" after {', '.join(before)}" if before else ""
        half = rng.randint(1, 20)
        lines.append(
            f'task öffnung-{task} {2 * half} "Fit part {task}"{after} with strain 2, machine m{task % 7}'
        )
        if task % 10 == 0:
            lines.append(f"split öffnung-{task} into {half}, {half} penalty 0.5")
        elif task % 10 == 5:
            lines.append(f"time öffnung-{task} {half} for lux")
    return "\n".join(lines) + "\n"


def versions(text: str) -> dict[str, str]:
    return {
        "no fault": text,
        "one misspelt id": text.replace("task öffnung-5 ", "task öfnung-5 "),
        "every id misspelt": text.replace("task öffnung-", "task offnung-"),
        "every task a syntax error": text.replace(' "Fit', " Fit"),
        "most tasks too long": text.replace("cycle 60", "cycle 6"),
    }


async def measure(tasks: int) -> None:
    client, published = LanguageClient("benchmark", "1"), asyncio.Queue()

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def receive(params: types.PublishDiagnosticsParams) -> None:
        published.put_nowait(params.diagnostics)

    await client.start_io(sys.executable, "-m", "tdalbpc", "lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    client.initialized(types.InitializedParams())
    text, version = spec(tasks), 0
    start = time.perf_counter()
    client.text_document_did_open(
        types.DidOpenTextDocumentParams(types.TextDocumentItem(URI, "tda", 0, text))
    )
    await published.get()
    print(f"{tasks} tasks, {text.count(chr(10))} lines; opened in {_since(start):.0f} ms")
    for title, changed in versions(text).items():
        times = []
        for _ in range(ROUNDS):
            document = types.VersionedTextDocumentIdentifier(version=(version := version + 1), uri=URI)
            change = types.TextDocumentContentChangeWholeDocument(f"# version {version}\n{changed}")
            start = time.perf_counter()
            client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
            found = await published.get()
            times.append(_since(start))
        print(f"{title}: {len(found)} faults, median {median(times):.0f} ms, most {max(times):.0f} ms")
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()


def _since(start: float) -> float:
    return (time.perf_counter() - start) * 1000


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=1000)
    asyncio.run(measure(parser.parse_args().tasks))
