# The island, its lake, its islet and its towns are synthetic.
#   brote report island.yaml --out report.html
#   brote simulate island.yaml --out island.vtu
name: An island with two foci
time: { end: 120, step: 10 }
compartments: [S, I, R]         # people per km²
infected: [I]
parameters: { beta: 0.25, gamma: 0.1, D: 0.3 }
flows:
  infection: S -> I @ beta * S * I / N
  recovery: I -> R @ gamma * I
space:
  region: island.geojson
  step: 0.5                     # km between nodes
  density: { table: island-towns.csv, radius: 4 }
  diffusion: { I: D }           # km² a day
initial:
  I: 0.002 * population * (near(-30.18, 35.02, 1.5) + near(-29.8, 34.95, 1.5))
