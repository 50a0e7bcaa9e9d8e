# The boats of the line.
defaults: &ferry
  flag: NO
  cars: 24

boats:
  - name: Terna
    <<: *ferry
  - name: Havsula
    <<: *ferry
    cars: 80   # since the refit
