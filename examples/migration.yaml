# People move for good between two towns, and the sick move less. The numbers are synthetic.
name: SIR in two towns joined by migration
time: { end: 150 }
compartments: [S, I, R]
infected: [I]
parameters:
  beta: 0.5
  gamma: 1/4
flows:                          # each flow runs within each patch
  infection: S -> I @ beta * S * I / N
  recovery: I -> R @ gamma * I
patches:
  table:
    - { id: Port, population: 3000 }
    - { id: Hill, population: 1000 }
migration:
  rates:                        # per person and day
    - { from: Port, to: Hill, rate: 0.002 }
    - { from: Hill, to: Port, rate: 0.006 }
  scale: { S: 1, I: 0.2, R: 1 }
initial:
  I: { Port: 3 }
