Director:
  rules:
    '': '->/teams'
    'teams': { Controller: TeamController, name: teams }
