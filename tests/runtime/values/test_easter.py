from dateutil.easter import easter

from gsgrt.values.times import easter_in


def test_easter_is_dateutil_s_in_every_year_that_it_knows():
    assert [year for year in range(1583, 4100) if easter_in(year).date() != easter(year)] == []
