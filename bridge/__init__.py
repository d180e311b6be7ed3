"""Privacy-preserving supervisory control, with a bridge to TCT, Supremica and libFAUDES."""

__version__ = "0.1.0"
