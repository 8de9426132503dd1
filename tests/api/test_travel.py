def test_travel_times_are_replaced_all_or_none(erp, term):
    address, row = f"terms/{term.code}/travel/", {"from_building": "North", "to_building": "South", "minutes": 10}
    assert erp.put(address, [row]).status_code == 200
    assert erp.put(address, [row | {"minutes": 5}, row]).status_code == 400
    assert [one["minutes"] for one in erp.results(address)] == [10]
