;!knitout-2
;;Carriers: 1 2
inhook 1
tuck - f3 1
knit - f2 1
knit - b2 1
knit - f1 1
knit + f1 1
knit + f2 1
split + f3 b3 1
xfer f1 bs1
rack 1
xfer bs1 f2
xfer b3 f4
rack 0
knit - f4 2
knit - f3 2
knit - f2 2
drop b2
outhook 1
knit + f2 1
knit + f3 1
