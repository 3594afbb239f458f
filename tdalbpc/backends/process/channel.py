"""The worker's end of its link to the parent, and the worker's entry point."""

import os
import pickle
import sys
import threading
from pathlib import Path

# The parent asks the worker to stop by creating this file. A pipe would need a thread that blocks on it,
# and on Windows a blocked read of standard input hangs the import of NumPy (numpy#24290).
STOP_FILE = "stop"


class Channel:
    """Takes standard output for messages. What a solver prints there joins the log on standard error."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._pipe = os.fdopen(os.dup(1), "wb")
        self._lock = threading.Lock()
        os.dup2(2, 1)

    def send(self, kind: str, content: object = None) -> None:
        with self._lock:
            self._pipe.write(pickle.dumps((kind, content)))
            self._pipe.flush()

    def asked_to_stop(self) -> bool:
        return (self.folder / STOP_FILE).exists()


def serve(folder: str) -> None:
    """Call the function that the parent sends, with the channel as its argument."""
    channel = Channel(Path(folder))
    work = pickle.load(sys.stdin.buffer)
    work(channel)
    os._exit(0)  # freeing a large model takes seconds
