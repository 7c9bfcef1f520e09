/// The spread of a sample.
module RobustBO.Numerics.Moments

let private scatter (values: float[]) : float =
    let mean = Array.average values
    values |> Array.sumBy (fun value -> (value - mean) * (value - mean))

let sd (values: float[]) : float =
    sqrt (scatter values / float values.Length)

/// Of the mean of independent estimates.
let standardError (estimates: float[]) : float =
    sqrt (scatter estimates / float (estimates.Length * (estimates.Length - 1)))
