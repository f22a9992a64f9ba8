material {material}
width    {width:8.5f}
height   {height:8.5f}
length    2.00000
load      5000.00
