"""Compiled rules on the shape of a day or a week: functions of an owner's masks."""

from solver.search.state.index_list import (
    ALL_WEEKS,
    DAYS_USED,
    ODD_WEEKS,
    OWNER_CELLS,
    UNTABLED,
    IndexList,
    write,
)
from solver.search.state.jit import count_bits, entry, inlined, kernel, leading_zeros, lowest_bit

GAPS, ISOLATED, MAX_PERIODS, MIN_PERIODS, CONSECUTIVE, FREE_PERIOD, WEEK_GAPS, MAX_DAYS, MIN_DAYS, DAYS_STEP = range(10)

DAY_SHAPES = {
    "max_gaps_per_day": GAPS,
    "no_isolated_periods": ISOLATED,
    "max_periods_per_day": MAX_PERIODS,
    "min_periods_per_day": MIN_PERIODS,
    "max_consecutive_periods": CONSECUTIVE,
    "free_period_between": FREE_PERIOD,
    "max_gaps_per_week": WEEK_GAPS,
}
WEEK_SHAPES = {"max_days": MAX_DAYS, "min_days": MIN_DAYS, "max_days_apart": DAYS_STEP}
SHAPES = DAY_SHAPES | WEEK_SHAPES


@inlined
def gaps(mask: int, closed: int) -> int:
    if not mask:
        return 0
    first_to_last = (1 << 64 - leading_zeros(mask)) - (mask & -mask)
    return count_bits(first_to_last & ~mask & ~closed)


@inlined
def day_units(rule: int, value: int, mask: int, closed: int, joined: int) -> int:
    if rule == GAPS:
        return gaps(mask, closed) - value
    if rule == ISOLATED:
        return count_bits(mask & ~((mask & joined) << 1) & ~(mask >> 1 & joined))
    if rule == MAX_PERIODS:
        return count_bits(mask) - value
    if rule == MIN_PERIODS:
        return value - count_bits(mask) if mask else 0
    if rule == CONSECUTIVE:
        for _ in range(min(value, 64)):  # each round drops the first period of every stretch
            mask &= (mask & joined) << 1
        return count_bits(mask)
    if rule == FREE_PERIOD:
        return 1 if mask and mask & value == value else 0
    return 0


@inlined
def week_units(rule: int, value: int, days: int) -> int:
    if rule == MAX_DAYS:
        return count_bits(days) - value
    if rule == MIN_DAYS:
        return value - count_bits(days)
    steps = 0
    while rule == DAYS_STEP and days & days - 1:
        day = lowest_bit(days)
        days &= days - 1
        steps += lowest_bit(days) - day > value
    return steps


@kernel
def cell_cost(m: IndexList, cell: int, mask: int) -> int:
    """The cost of one of an owner's eight cells holding that mask, without the tables."""
    owner = m.owner_rules[cell // OWNER_CELLS]
    cost = 0
    for index in range(owner.shapes_from, owner.shapes_to):
        shape = m.shapes[index]
        if cell % OWNER_CELLS == DAYS_USED:
            units = week_units(shape.rule, shape.value, mask)
        elif shape.rule == WEEK_GAPS:
            units = gaps(mask, m.closed[cell]) - shape.value
            first_day = cell - cell % OWNER_CELLS
            for other in range(first_day, first_day + m.days):
                if other != cell:
                    units += gaps(m.cells[m.masks_at + other], m.closed[other])
        else:
            units = day_units(shape.rule, shape.value, mask, m.closed[cell], m.joined)
        cost += max(units, 0) * shape.weight
    m.work += 4 * (owner.shapes_to - owner.shapes_from)
    return cost


@entry
def fill_table(m: IndexList, cell: int, size: int) -> None:
    for mask in range(size):
        m.tables[m.table_of[cell] + mask] = cell_cost(m, cell, mask)


@inlined
def set_day(m: IndexList, owner: int, day: int, mask: int) -> int:
    """Give an owner's day another mask, and return the change in cost."""
    cell = owner * OWNER_CELLS + day
    old = m.cells[m.masks_at + cell]
    write(m, m.masks_at + cell, mask)
    table = m.table_of[cell]
    if table == UNTABLED:
        change = cell_cost(m, cell, mask) - cell_cost(m, cell, old)
    else:
        change = m.tables[table + mask] - m.tables[table + old] if table else 0

    cell = owner * OWNER_CELLS + DAYS_USED
    table = m.table_of[cell]
    if table:
        old = m.cells[m.masks_at + cell]
        days = old & ~(1 << day) | (mask != 0) << day
        write(m, m.masks_at + cell, days)
        change += m.tables[table + days] - m.tables[table + old]
    return change


@inlined
def flipped(m: IndexList, owner: int, day: int, periods: int, weeks: int) -> int:
    """The day's mask once those periods have gone from free to busy, or back. Flips commute: a swap needs no order."""
    cell = m.masks_at + owner * OWNER_CELLS + day
    if m.layers == 1:
        m.covered += count_bits(m.cells[cell] ^ periods) - count_bits(m.cells[cell])
        return m.cells[cell] ^ periods
    return flip_layers(m, cell, periods, weeks)


@kernel
def flip_layers(m: IndexList, cell: int, periods: int, weeks: int) -> int:
    both = 0
    for layer in range(ODD_WEEKS, ALL_WEEKS):
        mask = m.cells[cell + layer * m.layer_size]
        if weeks & layer:
            m.covered += count_bits(mask ^ periods) - count_bits(mask)
            mask ^= periods
            write(m, cell + layer * m.layer_size, mask)
        both |= mask
    return both
