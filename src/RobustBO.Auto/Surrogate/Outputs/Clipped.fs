/// An output that sticks at a level, and leaves it towards one side: max(0, g) has the level 0 and the side +1.
module RobustBO.Auto.Clipped

open RobustBO.Numerics

/// Only a plateau gives exactly the same extreme value at three designs.
let recognise (repeats: (float * int)[]) : (float * float) option =
    if repeats.Length < 3 then None
    elif snd repeats[0] >= max 3 (snd (Array.last repeats)) then Some(fst repeats[0], 1.0)
    elif snd (Array.last repeats) >= 3 then Some(fst (Array.last repeats), -1.0)
    else None

let model (level: float, side: float) (encoding: Encoding) : OutputModel =
    let smooth, edge = Smooth.model encoding, Encoding.encode encoding level

    // The unclipped value stands in where it lies further from 0 on the same side.
    let further (value: float) (free: float) =
        if value <= 0.0 = (free < value) && System.Double.IsFinite free then free else value

    // A root's inverse is flat at the plateau, so where a limit lies exactly there, a straight line stands in for it.
    let unclipped (latents: float[][]) (given: float[] -> float[]) =
        let slope, curved = abs (Encoding.decode encoding (edge + side) - level), given (smooth.Predict latents)

        (given (Array.create curved.Length level), given (latents[0] |> Array.map (fun t -> level + slope * (t - edge))), curved)
        |||> Array.map3 (fun atLevel straight curved -> if atLevel = 0.0 then straight else curved)

    { smooth with
        Predict = smooth.Predict >> Array.map (fun free -> side * max (side * level) (side * free))
        Sloped = fun latents given values -> Array.map2 further values (unclipped latents given)
        Informs = fun _ at _ -> at 0 |> Array.map (fun (mean, sd) -> Normal.cdf (side * (mean - edge) / sd)) }

let private fit (data: OutputData) (level: float, side: float) : FittedOutput =
    // Only the values off the plateau say how large the function is.
    let encoding (warp: Warp) (values: float[]) =
        let edge = Warp.apply warp level

        match values |> Array.filter ((<>) level) with
        | [||] -> Link.direct.Encoding warp values
        | free ->
            { Warp = warp
              Centre = edge
              Spread = free |> Array.averageBy (fun value -> abs (Warp.apply warp value - edge)) }

    let link =
        { Link.direct with
            Encoding = encoding
            Reading = fun value -> if value = level then level, -side else value, 0.0 }

    Smooth.fitWith link (model (level, side)) data

let kind: OutputKind =
    { TryFit = (fun data -> recognise data.Repeats |> Option.map (fit data))
      Forecast = fun _ -> None }
