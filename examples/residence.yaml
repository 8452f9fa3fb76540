# People keep their home but spend part of each day elsewhere. The numbers are synthetic.
#   present(x)  how much of x is in a patch, visitors included
#   visited(x)  x averaged over the places where a patch's residents spend their time
name: SIR in three districts joined by residence times
time: { end: 150 }
compartments: [S, I, R]
infected: [I]
parameters:
  gamma: 1/4
flows:
  infection: S -> I @ S * visited(beta * present(I) / present(N))
  recovery: I -> R @ gamma * I
patches:
  table:                        # beta is a column here, so each place has its own
    - { id: Centre, population: 40000, beta: 0.6 }
    - { id: North, population: 25000, beta: 0.35 }
    - { id: South, population: 10000, beta: 0.3 }
residence:
  shares:                       # of a resident's time; the rest is spent at home
    - { from: North, to: Centre, share: 0.25 }
    - { from: South, to: Centre, share: 0.15 }
    - { from: South, to: North, share: 0.05 }
    - { from: Centre, to: North, share: 0.02 }
initial:
  I: { South: 5 }
