"""The bridge to TCT, Supremica and libFAUDES, and the ordinary synthesis that is compared with theirs."""
