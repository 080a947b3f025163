# Left out of the fixture.
