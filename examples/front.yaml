# A few cases at one end of a line send a front along it, at 2 sqrt(D (beta S - gamma)) = 1.41 km a day.
#   brote analyze front.yaml
#   brote report front.yaml --out report.html
name: A front at constant density
time: { end: 120, step: 10 }
compartments: [S, I, R]         # people per km
infected: [I]
parameters: { beta: 0.01, gamma: 0.5, D: 1 }
flows:
  infection: S -> I @ beta * S * I
  recovery: I -> R @ gamma * I
space:
  line: { from: 0, to: 200, step: 0.25 }
  density: 100
  diffusion: { I: D }           # km² a day
initial:
  I: near(0, 1)
