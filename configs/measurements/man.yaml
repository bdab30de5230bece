# A made-up client. The chest goes under bust_cm.
figure: male
height_cm: 178
bust_cm: 104
waist_cm: 90
hips_cm: 103
crotch_height_cm: 81
arm_length_cm: 62
