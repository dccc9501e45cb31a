"""From measurements to peak rates."""

from asra.radio.readings import RatedReadings, rate_readings

__all__ = ["RatedReadings", "rate_readings"]
