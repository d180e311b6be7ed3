"""Every engine. The settings, the command line and `desbridge engines` all go by this table."""

# The engine's name, a module of this package, and its subclass of Tool. An engine may have several tools.
TOOLS = (
    ("tct", "tct", "PiTct"),
    ("tct", "classic_tct", "ClassicTct"),
    ("faudes", "libfaudes", "Faudes"),
    ("supremica", "supremica", "Supremica"),
)

ENGINE_NAMES = ("auto", "builtin", *dict.fromkeys(engine for engine, _, _ in TOOLS))
