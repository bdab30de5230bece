(A lace)
Row 1 (RS): k1, *yo, [k2tog, k1 tbl] twice, m1, 1/1 LPC, repeat from * to last st, k1.
Rows 2 and 4: Purl.
Row 3: sl 1 wyif, k to end.
Repeat rows 1-4.
