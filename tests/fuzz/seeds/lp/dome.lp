3
C:\dome\a.jpg 0 0 1
"b c.jpg" 0,6 0 0,8
d.jpg	-0.6 0 0.8
