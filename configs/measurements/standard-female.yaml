# The standard female mannequin, which sample patterns are drafted for.
figure: female
height_cm: 170.0
bust_cm: 89.7
waist_cm: 71.6
hips_cm: 98.3
