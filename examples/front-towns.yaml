# Contacts grow with the density, so the front runs through each town and crawls through the country between.
#   brote report front-towns.yaml --out report.html
name: A front that crosses two towns
time: { end: 150, step: 10 }
compartments: [S, I, R]         # people per km
infected: [I]
parameters: { beta: 0.004, gamma: 0.2, D: 0.5 }
flows:
  infection: S -> I @ beta * S * I
  recovery: I -> R @ gamma * I
space:
  line: { from: 0, to: 100, step: 0.1 }
  density: 70 + 300 * near(30, 4) + 150 * near(70, 6)
  diffusion: { I: D }
initial:
  I: near(0, 1)
