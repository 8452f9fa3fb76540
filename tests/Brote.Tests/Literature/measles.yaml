# Measles in three age classes with births, ageing and school terms (after Schenzle 1984). The numbers are synthetic.
name: Measles by age, with school terms
time: { end: 730 }
compartments: [S, E, I, R]
infected: [E, I]
parameters:
  q: 0.2
  sigma: 1/8
  gamma: 1/5
  amplitude: 0.25
  term: if(sin(2 * pi * (t + 10) / (365 / 3)) > -0.7, 1, -1)
  leave: adult / (60 * 365)
flows:
  infection: S -> E @ q * (1 + amplitude * term * pupil) * S * contacts(I / N)
  onset: E -> I @ sigma * E
  recovery: I -> R @ gamma * I
  birth: -> S @ infant * total(leave * N)
  deathS: S -> @ leave * S
  deathE: E -> @ leave * E
  deathI: I -> @ leave * I
  deathR: R -> @ leave * R
groups:
  table:
    - [id, population, infant, pupil, adult]
    - [infants, 50000, 1, 0, 0]
    - [pupils, 100000, 0, 1, 0]
    - [adults, 600000, 0, 0, 1]
  contacts:
    - [from, infants, pupils, adults]
    - [infants, 2, 2, 4.8]
    - [pupils, 1, 10, 4.8]
    - [adults, 0.4, 0.8, 8]
  ageing: [[from, to, rate], [infants, pupils, 0.000547945205479452], [pupils, adults, 0.000273972602739726]]   # 5 and 10 years
initial:
  R: population * (0.3 * infant + 0.85 * pupil + 0.98 * adult)
  I: { pupils: 20 }
