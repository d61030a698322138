"""What each released commit wrote and answered, for the tests of the release promises."""
