"""The original's wording that both the screen and the report show."""

from datetime import date

FEEDS = " NUMBER OF FEED POINTS"
ADMITTANCES = " ANTENNA ADMITTANCE VALUES"
POINTS = " NUMBER OF PATTERN POINTS"
RADIUS = "OBSERVATION SPHERE RADIUS (M)"
FIELDS = " PATTERNS (REAL,IMAG) OF INDIVIDUAL FEEDS (V/M)\n IT IS ASSUMED THAT FEED VOLTAGES WERE (1,0). "
GOALS = " DESIRED RADIATION PATTERN (DB)"
ITERATIONS = " NUMBER OF ITERATIONS"
LEAST_ERROR = " MINIMUM LEAST SQUARES ERROR"
LISTING = "LISTING OF ITERATIONS AND ERROR (Y/N)"
LIST_EVERY = " NUMBER OF ITERATIONS BEFORE LISTING"


def title(today: date) -> str:
    return f"*****\n      OPTIMAL\n      IBM PC VERSION\n      {today:%m-%d}-{today.year:04}\n*****\n"


def admittance(row: int, column: int) -> str:
    return f"REAL AND IMAG ADMITTANCE Y( {row} , {column} )"


def field(point: int, feed: int) -> str:
    return f"PATTERN POINT  {point}  OF FEED POINT  {feed} "


def goal(point: int) -> str:
    return f"PATTERN AND WEIGHT OF POINT  {point} "
