# For time courses and paired designs, in the commands that judge a correction.
subject:
  type: string
  format: sample-column
  default: null
  since: "0.2.0"
  title: Subject column
  description: >-
    The person, animal or pair that each sample is from, if there are several samples of each.
    Tests and trials then allow for that. Never guessed.
time:
  type: string
  format: sample-column
  default: null
  since: "0.2.0"
  title: Time point column
  description: >-
    The visit or time point of each sample, not when it was injected. It becomes part of the
    design. Never guessed.
