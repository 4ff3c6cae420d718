"""Methods 1 to 5: where to sample, velocity, molecular weight, moisture and particulate. English units throughout."""
