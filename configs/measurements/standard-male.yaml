# The standard male mannequin, which sample patterns are drafted for.
figure: male
height_cm: 182.0
bust_cm: 99.7
waist_cm: 84.0
hips_cm: 99.0
