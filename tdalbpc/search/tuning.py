"""The numbers that steer the search. They were tuned on the benchmarks, and none affects what is proved."""

from typing import NamedTuple


class Blend(NamedTuple):
    """The weights of the terms of a state's score. See `scoring` for the terms."""

    price: float  # the share of what is left by price; the rest is by time
    long: float  # the preference for spending long items first
    tail: float  # and for items that hold up much work
    cost: float  # for a move or a typical penalty, and for putting off work that a window wants early
    focus: float  # how strongly the tightest capacity outweighs the others
    few: float  # what each step costs, so that small items are kept for filling later stations exactly
    declared: float = 0.02  # what a declared station costs, and the work that needs it gains
    deadline: float = 0.0  # what an item costs that is left for its last station, under a limit on kinds
    slack: float = 0.0  # what a typical penalty costs, in the time that each later worker has to spare
    reserve: float = 0.0  # the time to spare that is held back for the end, beside 1 for all the line
    scarcity: float = 1.0  # with operators, in workers: what an item costs if only one is left who can do it


class Tuning:
    """Work is counted, not timed, in units of about a nanosecond of compiled code."""

    # When the compiler is worth waiting for, if it has left no cache yet.
    small_items = 30  # such a line is first tried in plain Python
    small_seconds = 1.0  # for so long
    patient_seconds = 30  # a job with fewer goes on in plain Python while the kernel is compiled

    # Setting up an instance, which cannot be interrupted.
    setup_work, setup_work_per_item = 400_000, 50_000
    setup_work_per_operator = 2000  # for each item, with operators who differ
    setup_seconds_per_item = 1e-4
    setup_seconds_per_step = 2e-5
    setup_share = 0.1  # of the time left, that listing the steps may take
    most_steps = 2_000_000
    cached_instances, cached_items = 64, 20_000
    dominance_items = 5000  # a longer line does without Jackson's rule, whose memory grows with the square
    dominators = 24  # kept for each item; the nearest in time are the likeliest to fit
    dominators_tried = 100

    # The capacities besides time that bounds and scores look at.
    tight_share = 0.6  # of the workers that the tightest capacity needs
    tracked_totals = 24
    tracked_sets = 32  # of declared stations
    priced_capacities = 3
    conflict_items, conflict_load = (
        3000,
        4,
    )  # the most items, and mean items in a station, for prices with conflicts
    least_conflict_gain = 0.05  # in stations: prices by size guide the search better, so they win a near tie
    pricing_seconds, pricing_share = 5.0, 1 / 12  # at most, and of the time left
    penalty_conflict_share = 4  # times that, for the penalty's prices with conflicts
    penalty_row_seconds = 1e-6  # what those take, for the square of their rows
    least_order_strength = 0.4  # the share of the pairs of items that have an order, for those

    # Heads and tails.
    head_items = 5000  # a longer line does without, since their memory grows with the square
    head_width, head_widening = 512, 8  # the most sets of started items, and the factor from try to try
    head_work = 3 * 10**8  # no wider try is begun that may take more
    kind_choices = 200  # of one station

    in_order_share, in_order_width = 0.6, 1024  # at most, for a first plan in the order of the spec

    # Passes.
    blends = (
        Blend(price=0.5, long=0.0, tail=0.004, cost=0.3, focus=8, few=0.002, declared=0.1, deadline=1),
        Blend(price=0.6, long=0.6, tail=0.04, cost=0.03, focus=4, few=0.0, declared=0.02, deadline=2),
        Blend(price=0.9, long=0.03, tail=0.001, cost=1.0, focus=24, few=0.0007, declared=0.3),
        Blend(price=0.1, long=0.05, tail=0.02, cost=0.1, focus=12, few=0.005, declared=0.05, deadline=1),
        Blend(price=0.3, long=0.0, tail=0.0, cost=0.1, focus=8, few=0.01, declared=0.7, deadline=0.3),
    )
    # For the least penalty. The one at a fixed cost suits a line that can nearly do without dividing.
    penalty_blends = (
        Blend(price=0.3, long=0.1, tail=0.04, cost=0, focus=8, few=0.001, slack=1.2, reserve=0.4),
        blends[0],
        Blend(price=0.3, long=0.0, tail=0.02, cost=0, focus=8, few=0.0005, slack=0.7, reserve=0.3),
        Blend(price=0.3, long=0.3, tail=0.1, cost=0, focus=8, few=0.002, slack=2, reserve=0.2),
    )
    # For the fewest moves, with costs in items of the mean size. The less room a line has to spare, the more
    # moves it is worth to fill a station. The first makes none that it can avoid.
    move_blends = (
        Blend(price=0.0, long=0.1, tail=0.0, cost=6.0, focus=8, few=0.0),
        Blend(price=0.0, long=0.1, tail=0.0, cost=0.8, focus=8, few=0.0),
        Blend(price=0.0, long=0.0, tail=0.0, cost=0.15, focus=8, few=0.0),
        Blend(price=0.0, long=0.0, tail=0.01, cost=1.5, focus=8, few=0.0),
        Blend(price=0.5, long=0.1, tail=0.01, cost=0.4, focus=8, few=0.0),
    )
    first_width = 2  # tried before prices cost anything: easy lines end here
    proof_widening = 16  # a proof gives up at its first loss, so it can be so much wider than a finding pass
    evenness_width = 256  # evenness has no useful bound, so its passes stop here
    # A pass for the penalty that fails so many stations from its end tries those again, with a wider beam.
    end_stations, end_widening = (9, 24), 24
    end_nodes = 2**20  # the most in such a beam
    long_line = 100  # stations; no pass over such a line gets wide enough for a proof
    least_trial_gap = 4  # in workers: nearer to its bound, a long line cannot tell the blends apart
    trial_margin = 0.15  # of what the best blend gains in that trial: one that is further behind is dropped
    # Shares of the work, beside 1 for the passes that look for plans.
    proof_share, long_line_proof_share = 0.8, 0.05
    proof_weights = (0.3, 3, 12)  # on those shares: a polynomial in how far along the line the last proof got
    gap_power = 5  # for moves, bound ÷ value to this power stands for that
    polish_share, main_polish_share = 0.3, 2.0  # the second is for long lines and other objectives than heads
    proof_rest = 10**9  # the work that a proof sits out when memory allows it no more width than last time
    base_memory = 300 * 2**20  # what Python and Numba take

    # Scores.
    urgency_noise = 0.1
    tail_urgency = 0.1  # what the work that an item holds up adds to its own, in the order of the candidates
    rigidity_power = 3  # a little divisible work makes long items much easier to fit in
    least_tail_share = 0.25  # of the preference for tails, that is left where all work is divisible
    least_pressure = 0.05  # in stations: what even an item of no time gains if a window wants it early
    deadline_item = 2  # in items of the mean size: what an item near its deadline counts besides its own work
    deadline_decay = 0.75  # for each station that it can still wait
    slack_power = 4  # how sharply the cost of a penalty follows the time to spare
    dearest_step = 0.9  # of the work that it disposes of
    dearest_move = 1.0  # in stations: no step disposes of more
    dearest_penalty = 16  # in typical penalties
    station_cost, spread_cost = 0.3, 0.3  # in moves
    least_demand = 0.5  # in stations: the work for a declared one, below which it is not scarce

    # Walks.
    max_children = 8  # of a state in a full selective level
    most_closed = 2  # old stations that a selective level skips in a row
    walk_work, walk_work_per_item = 25_000, 25  # the budget of one selective walk
    exhaustive_work = 8  # an exhaustive walk gets so many such budgets
    level_work = 70_000  # what Python adds for each station
    entries = 100  # candidates of a selective walk: with more, the table grows slow and coarse, for no gain
    entries_per_step = 3  # or so many for each step of the longest load
    table_cells = 2**18
    floor_table_cells = 2**14  # for moves and for declared stations, where a state has many tables
    operator_table_cells = 2**12  # with operators, it has one for each
    first_margin = 1 / 512  # in stations

    # Polish.
    polish_items = 40  # a line of no more items is best searched whole
    stretch_items = (40, 250)  # the range of a stretch's size, for the head count and the cycle time
    cost_stretch_items = (15, 90)  # and for the objectives that add up a cost
    long_stretch_items = 450  # for the penalty, in turn with those; this may be the whole line
    long_stretch_patience, long_stretch_doublings = 25, 3
    trial_gain = 0.04  # of the penalty: what short and long stretches are each credited with at first
    largest_stretch = 0.6  # of the line
    polish_width, long_polish_width = 64, 16  # a long line has many more stretches to get through
    polish_patience = 100  # rounds without a gain, for each doubling of the width
    polish_doublings = 10
    polish_move_weight = 10  # how much likelier a station is to be chosen for each task that has moved to it
    polish_price_share = 0.9  # of what a station wastes; the rest is its idle time
    polish_setback = 3  # how much fuller a stretch's lightest station may become, in mean idle times

    # Lines with operators who differ. In their blends, `price` is the share by the operators' prices.
    operator_blends = (
        Blend(price=1.0, long=0.0, tail=0.0, cost=0.3, focus=2, few=0.0, declared=0.1, scarcity=0.8),
        Blend(price=1.0, long=0.0, tail=0.04, cost=0.03, focus=2, few=0.0, declared=0.02, scarcity=0.2),
        Blend(price=0.8, long=0.1, tail=0.01, cost=1.0, focus=4, few=0.0, declared=0.3, scarcity=1.6),
    )
    # Shares of the work: for the direction whose proof is further along the line, and for the other.
    operator_finding_shares, operator_proof_shares, climbing_shares = (0.5, 0.2), (1.5, 0.1), (0.1, 0.01)
    provable_groups = 30  # with more, the proofs get only the shares of climbing
    polish_kinds = 16  # of station, counting each group: with more, the polish is that much narrower
    # A cycle time that is over so many times its bound is first cut by this share of the excess.
    wide_gap, first_step = 1.3, 0.5
    workers_priced_for = 1.15  # times the bound on the head count, at most, in a pass that looks for plans
    shortening_share = 0.6  # of the time left, at most, for a first plan by shortening a slower one
    operator_polish_share = 0.7
    proof_turn = 50_000_000  # the most work after which a proof waits for its next turn
    compared_states = 128  # the most with which a child is compared, to see if one supersedes the other
    # The rounds in which the prices of time are adjusted: for a state, and for the whole line.
    operator_rounds, first_operator_rounds = 4, 40
    operator_cells = 2_000_000  # the most times that the latter may go through in all
    unpriced_width = 16  # the widest pass before the loads are priced: easy lines end here
    load_price_cells = 30_000  # the most items × operators × sizes of crew for that
    least_whole_share = 0.7  # of the work: the rest can be divided, and gets no price
    load_sweeps = 120  # in each of which every operator takes a load
    cheapening = 0.3, 0.015  # the share of its price that an item then loses, in the first sweep and the last
    load_smoothing = 0.1  # the weight of the latest sweep in the mean of the prices
    near_prices = (
        0.015  # if the workers' time changes by no more than this share, the items keep their prices
    )
    listed_loads, all_listed_loads = 2000, 40_000  # of one group, and of all
    cached_load_prices = 8
