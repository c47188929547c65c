"""Do the reviews find the truth that synthetic books were drawn from?"""
