# Recovery gives no immunity. Those who leave are replaced by susceptibles, so R0 = beta / (b + gamma).
# Above R0 = 1 the infection settles at N (1 - 1/R0); by chance it can still die out:
#   brote simulate sis.yaml --method ssa --runs 5
name: SIS, an infection that gives no immunity
time: { end: 120 }
compartments: [S, I]
infected: [I]
parameters:
  beta: 0.3
  gamma: 0.15
  b: 0.01                       # turnover, per person and day
flows:
  infection: S -> I @ beta * S * I / N
  recovery: I -> S @ gamma * I
  turnover: I -> S @ b * I
population: 200
initial:
  I: 2
