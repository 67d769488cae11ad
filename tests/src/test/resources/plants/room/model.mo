// One lump of air, with no wall, and a heater that gives the same at any room temperature.
model Room
  input Real fanspeed, valveopen, OAT;
  output Real RAT(start = 16);
equation
  2000*der(RAT) = OAT + 25*fanspeed*valveopen - RAT;
end Room;
