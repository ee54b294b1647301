"""Check and explain schedules. Nothing here imports the engine, the layouts or the mechanisms."""
