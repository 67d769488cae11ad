// Rates are per minute. Coupled to van-de-vusse-chemistry, it starts at rest.
model VanDeVusseRig "Water-filled vessel with a cooling coil, and a heater in place of the reactions"
  input Real q(unit = "l/min", start = 0.7, min = 0) "Feed";
  input Real Fc(unit = "l/min", start = 5.7, min = 0) "Coolant flow";
  input Real P(unit = "kJ/min", start = 80.640788) "Heat of the reactions";

  parameter Real V(unit = "l") = 11.5 "Volume of the vessel";
  parameter Real Vc(unit = "l") = 1 "Volume of the coil";
  parameter Real rhoCp(unit = "kJ/(l.K)") = 4.18 "Heat capacity of water";
  parameter Real a1 = 1.0 "Heat transfer in kJ/(min.K) at a coolant flow of 1 l/min";
  parameter Real Tin(unit = "degC") = 23 "Temperature of the feed";
  parameter Real Tcin(unit = "degC") = 22 "Temperature of the coolant's supply";

  output Real T(unit = "degC", start = 35.121147) "Temperature of the vessel";
  output Real Tc(unit = "degC", start = 23.896009) "Temperature of the coil";

  Real Q(unit = "kJ/min") = a1*Fc^0.8*(T - Tc) "Heat taken by the coil";
equation
  der(T) = q*(Tin - T)/V + (P - Q)/(rhoCp*V);
  der(Tc) = Fc*(Tcin - Tc)/Vc + Q/(rhoCp*Vc);
end VanDeVusseRig;
