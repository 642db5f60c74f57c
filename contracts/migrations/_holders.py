"""Gives each stored record its holder. Only the migrations that brought holders in use this."""

# Each earlier holder, with the moment at which their name change was accepted.
_PASSED_ON = """
SELECT r.contract_id, r.customer_id, min(s.created_at) AS moment
FROM contracts_request r JOIN contracts_step s ON s.request_id = r.id AND s.state = 'done'
WHERE r.kind = 'name_change' GROUP BY r.contract_id, r.customer_id
"""


def unaudited(table, *statements):
    """Filling a new column changes nothing that the table's triggers guard or record."""
    return [
        f"ALTER TABLE {table} DISABLE TRIGGER USER",
        *statements,
        "SET CONSTRAINTS ALL IMMEDIATE",
        f"ALTER TABLE {table} ENABLE TRIGGER USER",
    ]


def stamp(table, is_earlier="t.created_at <= p.moment"):
    """Each row `t` goes to the first holder `h` who had not yet passed the contract on, at `p`."""
    return unaudited(
        table,
        f"""UPDATE {table} t SET holder_id = h.id FROM contracts_holder h
        WHERE h.contract_id = t.contract_id AND h.until_date IS NULL""",
        f"""UPDATE {table} SET holder_id = earlier.holder_id FROM (
            SELECT t.id, min(h.id) AS holder_id FROM ({_PASSED_ON}) p
            JOIN contracts_holder h USING (contract_id, customer_id)
            JOIN {table} t ON t.contract_id = p.contract_id AND ({is_earlier}) GROUP BY t.id
        ) earlier WHERE earlier.id = {table}.id""",
    )


def stamp_by_history(table):
    """For a table that keeps no time of its own. A name change left a mark on each such row."""
    first = f"SELECT min(pgh_created_at) FROM {table}event WHERE pgh_obj_id = t.id"
    return stamp(table, f"({first}) <= p.moment")
