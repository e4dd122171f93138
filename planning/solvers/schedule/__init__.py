"""Finite-capacity scheduling: a flexible job shop with calendars, due dates and transport."""
