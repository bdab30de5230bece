# A made-up child of about six.
height_cm: 116
bust_cm: 60
waist_cm: 54
hips_cm: 63
