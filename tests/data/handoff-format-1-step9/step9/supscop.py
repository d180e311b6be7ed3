"""Step 9 in PiTCT. Written by desbridge: see INSTRUCTIONS.txt."""

import os

import pitct

UNOBSERVABLE = [
    2, 4, 10, 12
]

# PiTCT hangs on long paths, so it is given a short one.
os.chdir(os.path.dirname(os.path.abspath(__file__)))
pitct.init("pitct", overwrite=True)
pitct.supscop("SUP9", "PLANT9", "SPEC9", UNOBSERVABLE)
print("Wrote", os.path.abspath(os.path.join("pitct", "SUP9.DES")))
