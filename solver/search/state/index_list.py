"""The search state that both methods share: for each period, who and which room is taken, and by which session.

An *owner* is anything that can be in one session at a time. Rooms come first, then teachers, groups and courses.
A *place* is a first day, a first period, a form and a room, packed into one integer; 0 is unplaced.
A *form* says the rest of a time: its weeks, its length and, for a session that goes by the clock, its days and minutes.
A *cost* packs the strain on hard requirements above the penalty, so that one addition serves both.
"""

import numpy as np

from solver.search.state.jit import inlined
from solver.search.state.structs import Struct, array, number

UNPLACED = 0
ALL_WEEKS = -1  # as a mask of weeks, which has a bit for each layer of the term
FORM_SHIFT, ROOM_SHIFT = 9, 31
WHEN = (1 << ROOM_SHIFT) - 1  # all of a place but its room

HARD_SHIFT = 46
HARD_UNIT = 1 << HARD_SHIFT
FORBIDDEN = -1  # as the cost of a room, or of a clock time
BY_CLOCK = -1  # as a bar's day

NO_BUILDING = 0
WHOLE_WEEK = 0  # as a window

NOBODY, WALL, FENCE = -1, -2, -3  # as a holder: free, closed to every session, or closed for a while

# An owner has eight cells: a mask of busy periods for each day, then one for its week. That holds the mask of days
# used, if the week has a table.
OWNER_CELLS, WEEK = 8, 7
UNTABLED = -1  # as a cell's table: work its cost out each time

BROKEN, COSTLY = range(2)  # the two sets of requirements

MAX_MOVERS = 24  # sessions that one move may shift
QUANTILES, SAMPLES = 2048, 2000


def _record(*names: str, wide: tuple[str, ...] = (), narrow: tuple[str, ...] = ()) -> np.dtype:
    fields: list[tuple[str, type]] = []
    for own, kind in ((wide, np.int64), (names, np.int32), (narrow, np.int8)):
        fields += [(name, kind) for name in own]
    return np.dtype(fields, align=True)


# A pair of `x_from` and `x_to` is a range in the array called x.
# SESSION has what nearly every move reads, in just one line of the processor's cache. DETAILS has the rest.
SESSION = _record(
    "twin",  # sessions with the same number here are interchangeable
    "room_class",
    "owners_from",
    "daily_to",  # its owners are sorted so that those with rules on a day come first,
    "weekly_from",  # and those with rules on the week stand together
    "weekly_to",
    "masks_to",  # the rest keep diaries
    "owners_to",
    "links_from",
    "links_to",
    "times_from",
    "times_to",
    "forms_from",
    "costs_from",  # into `time_costs`
    "starts_from",  # into `legal_starts`
    narrow=(
        "length",  # in periods; by the clock, the fewest that it touches in a day
        "by_clock",
        "alternates",  # it goes by periods, and has two forms, for its choice of weeks
        "pinned",
    ),
)
DETAILS = _record(
    "course",
    "size",  # the fewest periods that it touches in a week
    "forms_to",
    "kin_from",
    "kin_to",
    "people_entries",  # the cells that it uses in diaries
    "room_entries",
    "host",  # the number of its course among those with students
    "overlaps_from",  # into `overlaps`; -1 if it has no table there
    "may_mend",  # placing it can lower the cost of some rule
)
FORM = _record(
    "days",  # as a mask that begins with the place's day
    "length",
    "size",
    "choice",  # of weeks: all, odd or even
    "minutes",  # the most that a session in periods lasts
    "by_clock",
    "begins",  # this and the next two, only by the clock
    "ends",
    "clock_number",  # forms with the same one are the same time, of different sessions
    # Each of these is added to a figure that the place's day and start give, so that both kinds need one formula.
    "cost_offset",  # gives the position among the session's `time_costs`
    "start_offset",  # these give the numbers that same_start, same_day and same_time compare
    "days_offset",
    "time_offset",
    wide=("weeks",),
)
ROOM_CLASS = _record("rooms_from", "cheapest_to", "rooms_to")
OWNER = _record("day_shapes_from", "day_shapes_to", "week_shapes_from", "week_shapes_to", "members_from", "members_to")
DIARY_OWNER = _record("diaries_from", "diaries_to")
SHAPE = _record("rule", "window", wide=("weight", "value"))
RELATION = _record(
    "rule", "n", "members_from", "members_to", "tally", "owner", "window", "pause", wide=("weight", "weeks")
)
ROOM_BARS = _record("bars_from", "bars_to")
# A bar holds for all sessions but its members. With `only_members` it holds for those, if placed in `choice` of weeks.
# One for sessions that go by the clock has its row of `bar_times` in place of `periods`.
BAR = _record(
    "day", "on_start", "choice", "only_members", "members_from", "members_to", wide=("periods", "weeks", "cost")
)
# A *host* is a course with sessions and students. An *enrolment* is one choice that a student has, among *options*.
HOST = _record("sessions_from", "sessions_to")
OPTION = _record("hosts_from", "hosts_to", "courses_from", "courses_to")
ENROLMENT = _record(
    "enrolments_from", "enrolments_to", "options_from", "options_to", "peers_from", "peers_to", "in_cohort"
)
CHARGE = _record(wide=("requirement", "change"))
MOVE = np.dtype([("chance", np.float64), ("work", np.float64)])


class IndexList(Struct):
    # The problem. Workers share these.
    days = number()
    periods = number()
    period_starts = array()  # minutes of the day
    period_ends = array()
    forms = array(FORM)
    has_clock_times = number()
    diary_owners = number()  # the owners below this number keep diaries, and the others masks; see `occupancy.py`
    owner_diaries = array(DIARY_OWNER)
    diaries = array(np.int32)  # a person's own, or those of a room's parts
    owner_weeks = array()  # an owner with masks sees a session only in these
    joined = number()  # mask of the periods that adjoin the next one
    session_count = number()
    no_room = number()  # the room of a session that has none
    sessions = array(SESSION)
    details = array(DETAILS)
    owners = array(np.int32)
    links = array(np.int32)  # into relations
    kin = array(np.int32)  # sessions that a rule wants in one room, or at one time
    times = array(np.int32)  # a session's legal places, without a room
    legal_starts = array()  # by periods: a mask for each form, and each of eight days
    time_costs = array()  # by periods: for each form, day and start. By the clock: for each form
    room_classes = array(ROOM_CLASS)
    rooms = array(np.int32)  # a class's allowed rooms, cheapest first
    room_cost = array()  # [room class, room]
    crowding = array()  # [room class, room]: the cost of each period beyond the session's `size`
    has_place_extras = number()  # crowding, bars, or a cost of some room at some time
    has_closed_rooms = number()  # among those that keep diaries; the others have walls
    closed_weeks = array()  # [room, day * periods + period]
    closed_times = array(np.int8)  # [room, clock number]
    clock_room_cost = array()  # [room, clock number]
    room_time_cost = array()  # [room, day * (periods + 1) + period], summed from the start of the day
    room_start_cost = array()  # [room, day * periods + start]
    room_bars = array(ROOM_BARS)
    bars = array(BAR)  # times at which a room costs something to the sessions of some weeks, except the members
    bar_count = number()
    bar_members = array(np.int32)
    bar_times = array(np.int16)  # [row, clock number]: the units
    building = array(np.int32)
    site = array(np.int32)  # [room]: rooms that travel times cannot tell apart have the same
    minutes_apart = array()  # [site, site]
    owner_rules = array(OWNER)
    owner_members = array(np.int32)  # an owner's sessions
    day_shapes = array(SHAPE)
    week_shapes = array(SHAPE)
    has_untabled_weeks = number()
    closed = array()  # [owner's cell]: periods that are no gap
    table_of = array(np.int32)  # [owner's cell]: where in `tables` the cost of each mask lies
    tables = array()
    relations = array(RELATION)
    members = array(np.int32)
    roles = array(np.int8)  # beside `members`, for the rules that treat them differently
    windows = array()  # [window, day]: the periods that a rule sees; window 0 is all of them
    excuses = array()  # sorted: the pairs of sessions that may overlap in a diary; see `excuse_of`
    excuse_count = number()

    # A repair. The prices are part of the penalty, and all count only if `change_price` does.
    home = array()  # where each session would like to stay; UNPLACED for anywhere. A room above `no_room` is any
    wants_room = array(np.int8)  # [session]: how often it pays `roomless_price` if it goes without
    change_price = number()  # of another time
    room_change_price = number()  # of another room alone
    further_price = number()  # of another room on top of another time
    roomless_price = number()

    # The students. Workers share the first arrays, and each has its own from `choice` on.
    students_link = number()  # the relation that counts their clashes; -1 if there is none
    longest_way = number()
    stops_at = number()  # in `cells`, three for each session; see `costs/students.py`
    overlaps = array()  # for each clock number, words with a bit for each of a session's forms that overlaps it
    hosts = array(HOST)
    host_count = number()
    options = array(OPTION)
    option_hosts = array(np.int32)
    option_courses = array(np.int32)  # only those with a limit
    enrolments = array(ENROLMENT)  # each has the range of all its student's, and of its options
    peers = array(np.int32)  # enrolments that may move, those with the same options together
    peer_count = number()
    choice = array(np.int32)  # [enrolment]: its option
    free_seats = array(np.int32)  # [course with a limit]
    neighbours = array(np.int16)  # [host, index]: the hosts with which it has students in common,
    in_common = array(np.int32)  # and how many
    pressure = array(np.float32)  # and the weight that a lasting clash with each has gained
    pressed_at = number()  # the work at which those weights last changed
    neighbour_count = array(np.int32)
    neighbour_index = array(np.int16)  # [host, other]: 1 + the index in that list; 0 if it is not there
    reseated = array()  # the enrolments on trial, and their new options
    new_options = array()
    reseated_count = number()
    best_choice = array(np.int32)
    stale = array(np.int32)  # the enrolments for which `best_choice` may differ from `choice`
    is_stale = array(np.int8)
    stale_count = number()

    # The timetable as last committed.
    holder = array(np.int32)  # [owner with masks, day * periods + period]
    fenced = array(np.int8)  # [diary]: it is in another worker's hands
    settled = array()  # each session's place
    unplaced = number()
    hard = number()  # the strain on all hard rules, without weights
    soft = number()  # with the price of changes
    changes = number()
    change_cost = number()

    # Requirements: `requirements.py` says what they are.
    requirement_count = number()
    first_relation = number()  # the number of the first requirement that is a relation
    settled_cost = array()
    sets = array(np.int32)  # [BROKEN or COSTLY, index]
    set_size = array()
    set_index = array(np.int32)  # [BROKEN or COSTLY, requirement]
    hard_weight = array(np.float64)
    hard_patience = number()  # the work between two rises of the weights, for each broken requirement; 0 for no rises
    hard_weighed_at = number()
    hard_rises = number()
    soft_weight = array(np.float64)
    soft_patience = number()
    soft_weighed_at = number()
    soft_boost = number(np.float64)

    # The timetable on trial. Every write to `cells` is noted on the trail, so that it can be taken back.
    cells = array()  # places, owners' masks and diaries, relations' tallies, costs without a table
    costs_at = number()  # where the cost of an owner's cell is kept, if it has no table
    masks_at = number()
    owner_count = number()
    diaries_at = number()
    trail = array()
    trail_length = number()
    charges = array(CHARGE)
    charge_count = number()
    covered = number()  # 0 at the end of a move, unless two sessions clash
    movers = array()
    targets = array()
    mover_count = number()
    found = array()  # the holders that a diary has just named
    profile = array(np.float64)  # for each form of one session, the weight of the students' overlaps there
    bounds = array(np.float64)  # and for each of its times, the least that it could cost
    promising = array()
    day_places = array()  # of the sessions that a rule on minutes is looking at

    # The best timetable so far: the least strain, unplaced sessions included, and then the least penalty.
    best = array()
    best_unplaced = number()
    best_hard = number()
    best_soft = number()
    best_changes = number()
    best_change_cost = number()
    at_best = number()  # the committed timetable is the best, and has not been copied yet

    # The search.
    random_state = number(np.uint64)
    moves = number()
    work = number()  # a count that follows time, for decisions that a seed must repeat
    temperature = number(np.float64)
    allowance = number(np.float64)  # how far the move on trial may raise the energy
    exponential = array(np.float32)  # quantiles to draw it from
    soft_scale = number(np.float64)
    hard_price = number(np.float64)
    unplaced_price = number(np.float64)  # 0 if a move must find a place for each session that it evicts
    tie_break = number(np.float64)  # noise on the price of a free place, in temperatures
    mix = array(MOVE)
    broken_share = number(np.float64)  # of the moves, that begin with a session of a broken requirement
    costly_share = number(np.float64)  # of the others, likewise
    focus = array(np.int32)  # other sessions that deserve more of the moves
    focus_count = number()
    focus_share = number(np.float64)
    fixed = array(np.int8)  # [session]: pinned, without any legal place, or in another worker's hands
    movable = array(np.int32)  # those that share people stand close together
    movable_count = number()
    window_from = number()  # the part of `movable` that the moves begin in
    window_size = number()
    samples = array(np.float64)  # rises in penalty, from which the temperatures are derived


@inlined
def make_place(day: int, start: int, form: int, room: int) -> int:
    return room << ROOM_SHIFT | form << FORM_SHIFT | day << 6 | start


@inlined
def start_of(place: int) -> int:
    return place & 63


@inlined
def day_of(place: int) -> int:
    return place >> 6 & 7


@inlined
def form_of(place: int) -> int:
    return (place & WHEN) >> FORM_SHIFT


@inlined
def room_of(place: int) -> int:
    return place >> ROOM_SHIFT


@inlined
def in_room(place: int, room: int) -> int:
    return place & WHEN | room << ROOM_SHIFT


@inlined
def periods_of(place: int, length: int) -> int:
    """As a mask of its day; empty if unplaced."""
    if place == UNPLACED:
        return 0
    return ((1 << length) - 1) << start_of(place)


@inlined
def hard_part(cost: int) -> int:
    return (cost + (HARD_UNIT >> 1)) >> HARD_SHIFT


@inlined
def soft_part(cost: int) -> int:
    return cost - (hard_part(cost) << HARD_SHIFT)


@inlined
def write(m: IndexList, cell: int, value: int) -> None:
    m.trail[m.trail_length] = cell
    m.trail[m.trail_length + 1] = m.cells[cell]
    m.trail_length += 2
    m.cells[cell] = value


@inlined
def roll_back(m: IndexList, trail_length: int) -> None:
    at = m.trail_length
    m.work += at - trail_length
    while at > trail_length:
        at -= 2
        m.cells[m.trail[at]] = m.trail[at + 1]
    m.trail_length = trail_length


@inlined
def random_bits(m: IndexList) -> int:
    """The upper 32 bits of Knuth's linear congruential generator."""
    m.random_state = m.random_state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(m.random_state >> np.uint64(32)))


@inlined
def below(m: IndexList, limit: int) -> int:
    return random_bits(m) * limit >> 32


@inlined
def between(m: IndexList, first: int, limit: int) -> int:
    return first + below(m, limit - first)


@inlined
def uniform(m: IndexList) -> float:
    """Above 0 and below 1."""
    return (random_bits(m) + 0.5) * 2.0**-32
