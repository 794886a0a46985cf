graph [
  label "A [map] # with marks"
  node [ id 0 label "Z&#252;rich" Longitude 8.5 Latitude 47.4 ]
  node [ id 1 label "None" ]
  node [ id 2 label "None" Longitude 7.4 Latitude 46.9 ]
  node [ id 3 label "R&amp;D [1]" Longitude 6.1 Latitude 46.2 ]
  edge [ source 0 target 1 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 1 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
]
