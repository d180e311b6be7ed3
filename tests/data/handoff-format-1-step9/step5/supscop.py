"""Step 5 in PiTCT. Written by desbridge: see INSTRUCTIONS.txt."""

import os

import pitct

UNOBSERVABLE = [
    6, 8, 10, 12
]

# PiTCT hangs on long paths, so it is given a short one.
os.chdir(os.path.dirname(os.path.abspath(__file__)))
pitct.init("pitct", overwrite=True)
pitct.supscop("SUP5", "PLANT5", "SPEC5", UNOBSERVABLE)
print("Wrote", os.path.abspath(os.path.join("pitct", "SUP5.DES")))
