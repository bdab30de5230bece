# A made-up client, with every measurement that the mannequin takes. Any of them may be left out.
figure: female
height_cm: 164
bust_cm: 96
underbust_cm: 81
waist_cm: 78
hips_cm: 104
neck_base_cm: 38
shoulder_width_cm: 39
nape_to_waist_cm: 39
waist_height_cm: 102
crotch_height_cm: 75
arm_length_cm: 56
upper_arm_cm: 30
wrist_cm: 16
thigh_cm: 60
