_target_: evotransit.operators.tours.EditMutation
