"""The program that solves the master problems of `prices` with HiGHS. It imports nothing of tdalbpc.

It reads pickles from standard input until that closes, and answers each with the rows' duals.
"""

import pickle
import signal
import sys


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends this process
    requests, answers = open(0, "rb"), sys.stdout.buffer  # noqa: SIM115
    sys.path[:] = pickle.load(requests)
    import highspy

    master = highspy.Highs()
    while requests.peek(1):
        rows, columns = pickle.load(requests)
        if rows:  # a new problem
            master = highspy.Highs()
            master.setOptionValue("output_flag", False)
            master.setOptionValue("simplex_strategy", 4)  # primal: new columns keep the basis feasible
        for least in rows:
            master.addRow(least, highspy.kHighsInf, 0, [], [])
        for cost, entries in columns:
            master.addCol(cost, 0, highspy.kHighsInf, len(entries), list(entries), list(entries.values()))
        master.run()
        pickle.dump(list(master.getSolution().row_dual), answers)
        answers.flush()


if __name__ == "__main__":
    main()
