# The standard mannequin, which the sample patterns are drafted for.
figure: female
