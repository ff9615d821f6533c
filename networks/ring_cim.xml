<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:cim="http://iec.ch/TC57/2016/CIM-schema-cim17#" xmlns:md="http://iec.ch/TC57/61970-552/ModelDescription/1#">
  <cim:Substation rdf:ID="_d04c5c24-8f93-5757-8166-409173e2a258">
    <cim:IdentifiedObject.name>Main</cim:IdentifiedObject.name>
  </cim:Substation>
  <cim:BaseVoltage rdf:ID="_65940457-a094-5029-99c4-f75cab72a811">
    <cim:IdentifiedObject.name>10 kV</cim:IdentifiedObject.name>
    <cim:BaseVoltage.nominalVoltage>10</cim:BaseVoltage.nominalVoltage>
  </cim:BaseVoltage>
  <cim:VoltageLevel rdf:ID="_86420209-ddea-5fcf-a366-3d5ac2040605">
    <cim:IdentifiedObject.name>Main 10</cim:IdentifiedObject.name>
    <cim:VoltageLevel.Substation rdf:resource="#_d04c5c24-8f93-5757-8166-409173e2a258"/>
    <cim:VoltageLevel.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
  </cim:VoltageLevel>
  <cim:ConnectivityNode rdf:ID="_5365646f-da78-53fe-8eda-9354cec943be">
    <cim:IdentifiedObject.name>Main bar node</cim:IdentifiedObject.name>
    <cim:ConnectivityNode.ConnectivityNodeContainer rdf:resource="#_86420209-ddea-5fcf-a366-3d5ac2040605"/>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_f1e67ee6-6672-5d7e-9d9c-86cd31013a73">
    <cim:IdentifiedObject.name>Main bar.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_382336d9-93c3-5677-8a23-c4b90d8448c5"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_5365646f-da78-53fe-8eda-9354cec943be"/>
  </cim:Terminal>
  <cim:BusbarSection rdf:ID="_382336d9-93c3-5677-8a23-c4b90d8448c5">
    <cim:IdentifiedObject.name>Main bar</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Equipment.EquipmentContainer rdf:resource="#_86420209-ddea-5fcf-a366-3d5ac2040605"/>
  </cim:BusbarSection>
  <cim:Substation rdf:ID="_169042f7-30d9-55eb-9441-a39b0991902b">
    <cim:IdentifiedObject.name>Mill</cim:IdentifiedObject.name>
  </cim:Substation>
  <cim:VoltageLevel rdf:ID="_f55d33d7-03e3-5526-94fb-c658ab308359">
    <cim:IdentifiedObject.name>Mill 10</cim:IdentifiedObject.name>
    <cim:VoltageLevel.Substation rdf:resource="#_169042f7-30d9-55eb-9441-a39b0991902b"/>
    <cim:VoltageLevel.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
  </cim:VoltageLevel>
  <cim:ConnectivityNode rdf:ID="_fb9ab586-3642-5408-ba8b-9376d5cb8b69">
    <cim:IdentifiedObject.name>Mill bar node</cim:IdentifiedObject.name>
    <cim:ConnectivityNode.ConnectivityNodeContainer rdf:resource="#_f55d33d7-03e3-5526-94fb-c658ab308359"/>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_bb5fa194-78ac-57c7-959d-6c11528d877f">
    <cim:IdentifiedObject.name>Mill bar.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_aa226d34-f1b1-5efd-a999-e2e9af736134"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_fb9ab586-3642-5408-ba8b-9376d5cb8b69"/>
  </cim:Terminal>
  <cim:BusbarSection rdf:ID="_aa226d34-f1b1-5efd-a999-e2e9af736134">
    <cim:IdentifiedObject.name>Mill bar</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Equipment.EquipmentContainer rdf:resource="#_f55d33d7-03e3-5526-94fb-c658ab308359"/>
  </cim:BusbarSection>
  <cim:Substation rdf:ID="_8005ce44-4de0-598e-b905-c7180b494432">
    <cim:IdentifiedObject.name>Farm</cim:IdentifiedObject.name>
  </cim:Substation>
  <cim:VoltageLevel rdf:ID="_c33ac45f-62f1-5f19-bcee-e84f7d04fbef">
    <cim:IdentifiedObject.name>Farm 10</cim:IdentifiedObject.name>
    <cim:VoltageLevel.Substation rdf:resource="#_8005ce44-4de0-598e-b905-c7180b494432"/>
    <cim:VoltageLevel.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
  </cim:VoltageLevel>
  <cim:ConnectivityNode rdf:ID="_87d1e518-91e1-5700-8213-f7bc2bb4299c">
    <cim:IdentifiedObject.name>Farm bar node</cim:IdentifiedObject.name>
    <cim:ConnectivityNode.ConnectivityNodeContainer rdf:resource="#_c33ac45f-62f1-5f19-bcee-e84f7d04fbef"/>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_974ab4fd-8b8a-53b5-a73a-5c6f3b7861ba">
    <cim:IdentifiedObject.name>Farm bar.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_bfcbda40-5adf-58bb-a4fa-3c149e0b7901"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_87d1e518-91e1-5700-8213-f7bc2bb4299c"/>
  </cim:Terminal>
  <cim:BusbarSection rdf:ID="_bfcbda40-5adf-58bb-a4fa-3c149e0b7901">
    <cim:IdentifiedObject.name>Farm bar</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Equipment.EquipmentContainer rdf:resource="#_c33ac45f-62f1-5f19-bcee-e84f7d04fbef"/>
  </cim:BusbarSection>
  <cim:Terminal rdf:ID="_788c8a40-f7ff-5859-a9af-85f6272cf5a0">
    <cim:IdentifiedObject.name>grid.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_eeace187-0125-5452-ae00-cda64dec4f8d"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_5365646f-da78-53fe-8eda-9354cec943be"/>
  </cim:Terminal>
  <cim:ExternalNetworkInjection rdf:ID="_eeace187-0125-5452-ae00-cda64dec4f8d">
    <cim:IdentifiedObject.name>grid</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
  </cim:ExternalNetworkInjection>
  <cim:Terminal rdf:ID="_7533fc05-5721-5778-9640-b5a153c2a618">
    <cim:IdentifiedObject.name>A bus side.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_a2c578b4-bd11-5f08-9517-ccdd4e49c360"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_5365646f-da78-53fe-8eda-9354cec943be"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_c893c7de-76e5-5efd-9b3a-d4212fc62fee">
    <cim:IdentifiedObject.name>A1</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_3886c556-f8f1-5409-bcb2-2e13e8ed6748">
    <cim:IdentifiedObject.name>A bus side.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_a2c578b4-bd11-5f08-9517-ccdd4e49c360"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_c893c7de-76e5-5efd-9b3a-d4212fc62fee"/>
  </cim:Terminal>
  <cim:Disconnector rdf:ID="_a2c578b4-bd11-5f08-9517-ccdd4e49c360">
    <cim:IdentifiedObject.name>A bus side</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:Disconnector>
  <cim:Terminal rdf:ID="_9048cbe7-5de6-53ad-b2e0-46165a896f6f">
    <cim:IdentifiedObject.name>A breaker.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_d75cc78a-e42f-5edd-9aaf-567f11e3cda5"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_c893c7de-76e5-5efd-9b3a-d4212fc62fee"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_e80066d4-6ea6-5af7-a5d9-165296dfa0d7">
    <cim:IdentifiedObject.name>A2</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_17235943-a196-50b4-a4e2-2f4a8d3f6766">
    <cim:IdentifiedObject.name>A breaker.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_d75cc78a-e42f-5edd-9aaf-567f11e3cda5"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_e80066d4-6ea6-5af7-a5d9-165296dfa0d7"/>
  </cim:Terminal>
  <cim:Breaker rdf:ID="_d75cc78a-e42f-5edd-9aaf-567f11e3cda5">
    <cim:IdentifiedObject.name>A breaker</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:Breaker>
  <cim:ConnectivityNode rdf:ID="_960d4bca-09ca-5117-a702-9b8eeaf55f71">
    <cim:IdentifiedObject.name>A3</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_5707e2a7-68b4-55c4-91c8-7effc407e35c">
    <cim:IdentifiedObject.name>A line side.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_9652af7a-97f2-556a-a81b-b44689131448"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_960d4bca-09ca-5117-a702-9b8eeaf55f71"/>
  </cim:Terminal>
  <cim:Terminal rdf:ID="_15cd7a52-2d94-5aee-9909-6ad90de5ad4f">
    <cim:IdentifiedObject.name>A line side.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_9652af7a-97f2-556a-a81b-b44689131448"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_e80066d4-6ea6-5af7-a5d9-165296dfa0d7"/>
  </cim:Terminal>
  <cim:Disconnector rdf:ID="_9652af7a-97f2-556a-a81b-b44689131448">
    <cim:IdentifiedObject.name>A line side</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:Disconnector>
  <cim:Terminal rdf:ID="_45dada4c-2d37-52ef-a4b4-acac9140e82b">
    <cim:IdentifiedObject.name>B bus side.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_26601c18-16d7-5388-9800-9057c80be8ac"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_5365646f-da78-53fe-8eda-9354cec943be"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_71d6588e-d30f-5a14-af95-40c6e61a5a2f">
    <cim:IdentifiedObject.name>B1</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_0364396a-4e86-55f7-816a-1eafaff2b1d0">
    <cim:IdentifiedObject.name>B bus side.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_26601c18-16d7-5388-9800-9057c80be8ac"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_71d6588e-d30f-5a14-af95-40c6e61a5a2f"/>
  </cim:Terminal>
  <cim:Disconnector rdf:ID="_26601c18-16d7-5388-9800-9057c80be8ac">
    <cim:IdentifiedObject.name>B bus side</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:Disconnector>
  <cim:Terminal rdf:ID="_491a1672-008a-5b95-b1b4-99b13b3a7e80">
    <cim:IdentifiedObject.name>B breaker.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_11c94a10-3829-541e-ac0f-a55e081dd080"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_71d6588e-d30f-5a14-af95-40c6e61a5a2f"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_716fa53b-f4be-5996-b354-774a493c3088">
    <cim:IdentifiedObject.name>B2</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_392ace07-a477-55cc-8463-22f9b42042d7">
    <cim:IdentifiedObject.name>B breaker.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_11c94a10-3829-541e-ac0f-a55e081dd080"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_716fa53b-f4be-5996-b354-774a493c3088"/>
  </cim:Terminal>
  <cim:Breaker rdf:ID="_11c94a10-3829-541e-ac0f-a55e081dd080">
    <cim:IdentifiedObject.name>B breaker</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:Breaker>
  <cim:ConnectivityNode rdf:ID="_1b3b1ce1-2edb-5245-8230-63c1d17a5b4a">
    <cim:IdentifiedObject.name>B3</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_c6fb6c91-3769-54eb-acbe-ca3dcc33142c">
    <cim:IdentifiedObject.name>B line side.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_005b5760-756a-5ef2-800e-537375d22b7d"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_1b3b1ce1-2edb-5245-8230-63c1d17a5b4a"/>
  </cim:Terminal>
  <cim:Terminal rdf:ID="_934c75e1-feb3-5f15-8dee-b7df8c9f2e99">
    <cim:IdentifiedObject.name>B line side.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_005b5760-756a-5ef2-800e-537375d22b7d"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_716fa53b-f4be-5996-b354-774a493c3088"/>
  </cim:Terminal>
  <cim:Disconnector rdf:ID="_005b5760-756a-5ef2-800e-537375d22b7d">
    <cim:IdentifiedObject.name>B line side</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:Disconnector>
  <cim:Terminal rdf:ID="_012e97c5-24e4-5783-92ac-2eba0fbdb825">
    <cim:IdentifiedObject.name>Mill in.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_18cbe038-7032-5534-b482-d06a84d129fd"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_fb9ab586-3642-5408-ba8b-9376d5cb8b69"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_9d930f49-de0a-5330-91c3-01072f5a34b7">
    <cim:IdentifiedObject.name>Mill in end</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_980eea82-a083-5bd4-85b7-5e6d5c6e54f9">
    <cim:IdentifiedObject.name>Mill in.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_18cbe038-7032-5534-b482-d06a84d129fd"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_9d930f49-de0a-5330-91c3-01072f5a34b7"/>
  </cim:Terminal>
  <cim:LoadBreakSwitch rdf:ID="_18cbe038-7032-5534-b482-d06a84d129fd">
    <cim:IdentifiedObject.name>Mill in</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:LoadBreakSwitch>
  <cim:Terminal rdf:ID="_f90cbbce-555f-5942-a336-dec585ca18a7">
    <cim:IdentifiedObject.name>Mill out.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_4cfebe93-785f-5aff-8b82-bbf9d255953d"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_fb9ab586-3642-5408-ba8b-9376d5cb8b69"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_dd11ae7f-cca7-5b3a-8746-d13f9576242c">
    <cim:IdentifiedObject.name>Mill out end</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_88009fa2-eb85-5aef-a5fb-b725890735f3">
    <cim:IdentifiedObject.name>Mill out.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_4cfebe93-785f-5aff-8b82-bbf9d255953d"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_dd11ae7f-cca7-5b3a-8746-d13f9576242c"/>
  </cim:Terminal>
  <cim:LoadBreakSwitch rdf:ID="_4cfebe93-785f-5aff-8b82-bbf9d255953d">
    <cim:IdentifiedObject.name>Mill out</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:LoadBreakSwitch>
  <cim:Terminal rdf:ID="_52968166-d4d3-58ac-9a18-d865c787a68f">
    <cim:IdentifiedObject.name>Farm in.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_6cd6af30-828e-5919-a189-fe7dde262578"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_87d1e518-91e1-5700-8213-f7bc2bb4299c"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_91406d4d-2624-5d56-b21c-1023022bb607">
    <cim:IdentifiedObject.name>Farm in end</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_cd9bcda0-41c9-5644-83f1-daa0d4ac7392">
    <cim:IdentifiedObject.name>Farm in.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_6cd6af30-828e-5919-a189-fe7dde262578"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_91406d4d-2624-5d56-b21c-1023022bb607"/>
  </cim:Terminal>
  <cim:LoadBreakSwitch rdf:ID="_6cd6af30-828e-5919-a189-fe7dde262578">
    <cim:IdentifiedObject.name>Farm in</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>true</cim:Switch.normalOpen>
    <cim:Switch.open>true</cim:Switch.open>
  </cim:LoadBreakSwitch>
  <cim:Terminal rdf:ID="_ca506780-1c81-5cbb-be35-7ac70c00d2b0">
    <cim:IdentifiedObject.name>Farm out.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_d61fbf59-405d-50d7-a765-6e5a68f8ffc0"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_87d1e518-91e1-5700-8213-f7bc2bb4299c"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_298d7f02-f6bb-5faa-bbfe-1b21015a4c48">
    <cim:IdentifiedObject.name>Farm out end</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_ddb43174-1515-5fe8-b80f-d76677ce8d8e">
    <cim:IdentifiedObject.name>Farm out.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_d61fbf59-405d-50d7-a765-6e5a68f8ffc0"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_298d7f02-f6bb-5faa-bbfe-1b21015a4c48"/>
  </cim:Terminal>
  <cim:LoadBreakSwitch rdf:ID="_d61fbf59-405d-50d7-a765-6e5a68f8ffc0">
    <cim:IdentifiedObject.name>Farm out</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:LoadBreakSwitch>
  <cim:Terminal rdf:ID="_17bf9387-f5d9-5e05-8713-8b37d062f5a1">
    <cim:IdentifiedObject.name>K1.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_3bae47e6-2e32-5da8-aa6d-0e8afb02812e"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_960d4bca-09ca-5117-a702-9b8eeaf55f71"/>
  </cim:Terminal>
  <cim:Terminal rdf:ID="_7383a359-cf79-5dbd-857e-fd3dcfad675e">
    <cim:IdentifiedObject.name>K1.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_3bae47e6-2e32-5da8-aa6d-0e8afb02812e"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_9d930f49-de0a-5330-91c3-01072f5a34b7"/>
  </cim:Terminal>
  <cim:ACLineSegment rdf:ID="_3bae47e6-2e32-5da8-aa6d-0e8afb02812e">
    <cim:IdentifiedObject.name>K1</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Conductor.length>2000.0</cim:Conductor.length>
    <cim:ACLineSegment.r>0.4</cim:ACLineSegment.r>
    <cim:ACLineSegment.x>0.2</cim:ACLineSegment.x>
  </cim:ACLineSegment>
  <cim:Terminal rdf:ID="_81970469-e592-5815-a6a0-f919df427274">
    <cim:IdentifiedObject.name>K2.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_c78f9c18-472d-5499-bd01-d552faf27295"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_dd11ae7f-cca7-5b3a-8746-d13f9576242c"/>
  </cim:Terminal>
  <cim:Terminal rdf:ID="_2e222be2-e988-5d99-9ce8-d7ddc4712e6c">
    <cim:IdentifiedObject.name>K2.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_c78f9c18-472d-5499-bd01-d552faf27295"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_91406d4d-2624-5d56-b21c-1023022bb607"/>
  </cim:Terminal>
  <cim:ACLineSegment rdf:ID="_c78f9c18-472d-5499-bd01-d552faf27295">
    <cim:IdentifiedObject.name>K2</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Conductor.length>1500.0</cim:Conductor.length>
    <cim:ACLineSegment.r>0.30000000000000004</cim:ACLineSegment.r>
    <cim:ACLineSegment.x>0.15000000000000002</cim:ACLineSegment.x>
  </cim:ACLineSegment>
  <cim:Terminal rdf:ID="_77e4320e-f040-513d-a085-de9c3a41d613">
    <cim:IdentifiedObject.name>K3.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_bf7c4d89-d3f2-53df-916d-74bd2fb232f7"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_298d7f02-f6bb-5faa-bbfe-1b21015a4c48"/>
  </cim:Terminal>
  <cim:Terminal rdf:ID="_fd07bbd0-cd0f-50ef-b9c1-304a9da6cf2d">
    <cim:IdentifiedObject.name>K3.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_bf7c4d89-d3f2-53df-916d-74bd2fb232f7"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_1b3b1ce1-2edb-5245-8230-63c1d17a5b4a"/>
  </cim:Terminal>
  <cim:ACLineSegment rdf:ID="_bf7c4d89-d3f2-53df-916d-74bd2fb232f7">
    <cim:IdentifiedObject.name>K3</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Conductor.length>3000.0</cim:Conductor.length>
    <cim:ACLineSegment.r>0.6000000000000001</cim:ACLineSegment.r>
    <cim:ACLineSegment.x>0.30000000000000004</cim:ACLineSegment.x>
  </cim:ACLineSegment>
  <cim:Terminal rdf:ID="_3c1af77d-46ee-59d7-9c92-f272fdaa2a12">
    <cim:IdentifiedObject.name>Mill load.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_97f72449-aa99-5da7-807a-faa80fe15c53"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_fb9ab586-3642-5408-ba8b-9376d5cb8b69"/>
  </cim:Terminal>
  <cim:EnergyConsumer rdf:ID="_97f72449-aa99-5da7-807a-faa80fe15c53">
    <cim:IdentifiedObject.name>Mill load</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:EnergyConsumer.customerCount>120</cim:EnergyConsumer.customerCount>
    <cim:EnergyConsumer.p>400</cim:EnergyConsumer.p>
    <cim:EnergyConsumer.q>100.0</cim:EnergyConsumer.q>
  </cim:EnergyConsumer>
  <cim:Terminal rdf:ID="_be263c15-ddd6-569e-9eff-acbd07441cea">
    <cim:IdentifiedObject.name>Farm fuse.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_47d61bda-742e-5ad4-9fcd-a4c82e4fad99"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_87d1e518-91e1-5700-8213-f7bc2bb4299c"/>
  </cim:Terminal>
  <cim:ConnectivityNode rdf:ID="_5ff32bb4-e190-5696-95ce-a982ae63cf96">
    <cim:IdentifiedObject.name>Farm hv</cim:IdentifiedObject.name>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_f485416e-5051-5445-b07b-ccafa8f228d1">
    <cim:IdentifiedObject.name>Farm fuse.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_47d61bda-742e-5ad4-9fcd-a4c82e4fad99"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_5ff32bb4-e190-5696-95ce-a982ae63cf96"/>
  </cim:Terminal>
  <cim:Fuse rdf:ID="_47d61bda-742e-5ad4-9fcd-a4c82e4fad99">
    <cim:IdentifiedObject.name>Farm fuse</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:Switch.normalOpen>false</cim:Switch.normalOpen>
    <cim:Switch.open>false</cim:Switch.open>
  </cim:Fuse>
  <cim:BaseVoltage rdf:ID="_8294d420-7a8d-5dd1-9d30-a74c8237afe9">
    <cim:IdentifiedObject.name>0.4 kV</cim:IdentifiedObject.name>
    <cim:BaseVoltage.nominalVoltage>0.4</cim:BaseVoltage.nominalVoltage>
  </cim:BaseVoltage>
  <cim:VoltageLevel rdf:ID="_3141a586-181e-59af-a52a-dc3923637ad2">
    <cim:IdentifiedObject.name>Farm 0.4</cim:IdentifiedObject.name>
    <cim:VoltageLevel.Substation rdf:resource="#_8005ce44-4de0-598e-b905-c7180b494432"/>
    <cim:VoltageLevel.BaseVoltage rdf:resource="#_8294d420-7a8d-5dd1-9d30-a74c8237afe9"/>
  </cim:VoltageLevel>
  <cim:ConnectivityNode rdf:ID="_d89e9d2b-8953-593c-b917-58a3692cf125">
    <cim:IdentifiedObject.name>Farm LV node</cim:IdentifiedObject.name>
    <cim:ConnectivityNode.ConnectivityNodeContainer rdf:resource="#_3141a586-181e-59af-a52a-dc3923637ad2"/>
  </cim:ConnectivityNode>
  <cim:Terminal rdf:ID="_1b9f2dfe-ec9c-51da-8130-903d8e718fde">
    <cim:IdentifiedObject.name>Farm LV.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_1fd39a01-d890-5af8-ad52-5d49f84df163"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_d89e9d2b-8953-593c-b917-58a3692cf125"/>
  </cim:Terminal>
  <cim:BusbarSection rdf:ID="_1fd39a01-d890-5af8-ad52-5d49f84df163">
    <cim:IdentifiedObject.name>Farm LV</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_8294d420-7a8d-5dd1-9d30-a74c8237afe9"/>
    <cim:Equipment.EquipmentContainer rdf:resource="#_3141a586-181e-59af-a52a-dc3923637ad2"/>
  </cim:BusbarSection>
  <cim:Terminal rdf:ID="_d1aa0e40-5e1e-504b-bc7b-c06348f9938a">
    <cim:IdentifiedObject.name>T.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_e48a7f06-9b91-554e-b2d1-9b3b5c8107c1"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_5ff32bb4-e190-5696-95ce-a982ae63cf96"/>
  </cim:Terminal>
  <cim:Terminal rdf:ID="_3503877d-049f-5e45-aded-8f7e040ca4c8">
    <cim:IdentifiedObject.name>T.2</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>2</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_e48a7f06-9b91-554e-b2d1-9b3b5c8107c1"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_d89e9d2b-8953-593c-b917-58a3692cf125"/>
  </cim:Terminal>
  <cim:PowerTransformer rdf:ID="_e48a7f06-9b91-554e-b2d1-9b3b5c8107c1">
    <cim:IdentifiedObject.name>T</cim:IdentifiedObject.name>
  </cim:PowerTransformer>
  <cim:PowerTransformerEnd rdf:ID="_faae5d15-7d2c-5998-9244-df7150ccf018">
    <cim:IdentifiedObject.name>T end 1</cim:IdentifiedObject.name>
    <cim:TransformerEnd.endNumber>1</cim:TransformerEnd.endNumber>
    <cim:TransformerEnd.Terminal rdf:resource="#_d1aa0e40-5e1e-504b-bc7b-c06348f9938a"/>
    <cim:TransformerEnd.BaseVoltage rdf:resource="#_65940457-a094-5029-99c4-f75cab72a811"/>
    <cim:PowerTransformerEnd.PowerTransformer rdf:resource="#_e48a7f06-9b91-554e-b2d1-9b3b5c8107c1"/>
    <cim:PowerTransformerEnd.ratedU>10</cim:PowerTransformerEnd.ratedU>
    <cim:PowerTransformerEnd.ratedS>400000.0</cim:PowerTransformerEnd.ratedS>
    <cim:PowerTransformerEnd.r>2.5</cim:PowerTransformerEnd.r>
    <cim:PowerTransformerEnd.x>10.0</cim:PowerTransformerEnd.x>
  </cim:PowerTransformerEnd>
  <cim:PowerTransformerEnd rdf:ID="_804acc2d-3cb6-59e4-8973-eb9e4f14cd2b">
    <cim:IdentifiedObject.name>T end 2</cim:IdentifiedObject.name>
    <cim:TransformerEnd.endNumber>2</cim:TransformerEnd.endNumber>
    <cim:TransformerEnd.Terminal rdf:resource="#_3503877d-049f-5e45-aded-8f7e040ca4c8"/>
    <cim:TransformerEnd.BaseVoltage rdf:resource="#_8294d420-7a8d-5dd1-9d30-a74c8237afe9"/>
    <cim:PowerTransformerEnd.PowerTransformer rdf:resource="#_e48a7f06-9b91-554e-b2d1-9b3b5c8107c1"/>
    <cim:PowerTransformerEnd.ratedU>0.4</cim:PowerTransformerEnd.ratedU>
    <cim:PowerTransformerEnd.ratedS>400000.0</cim:PowerTransformerEnd.ratedS>
    <cim:PowerTransformerEnd.r>0.0</cim:PowerTransformerEnd.r>
    <cim:PowerTransformerEnd.x>0.0</cim:PowerTransformerEnd.x>
  </cim:PowerTransformerEnd>
  <cim:Terminal rdf:ID="_46686d4a-32ba-572d-95f1-6e56f85980c8">
    <cim:IdentifiedObject.name>Farm load.1</cim:IdentifiedObject.name>
    <cim:ACDCTerminal.sequenceNumber>1</cim:ACDCTerminal.sequenceNumber>
    <cim:Terminal.ConductingEquipment rdf:resource="#_6198e9ae-13a0-590d-a415-271edfc0a02e"/>
    <cim:Terminal.ConnectivityNode rdf:resource="#_d89e9d2b-8953-593c-b917-58a3692cf125"/>
  </cim:Terminal>
  <cim:EnergyConsumer rdf:ID="_6198e9ae-13a0-590d-a415-271edfc0a02e">
    <cim:IdentifiedObject.name>Farm load</cim:IdentifiedObject.name>
    <cim:ConductingEquipment.BaseVoltage rdf:resource="#_8294d420-7a8d-5dd1-9d30-a74c8237afe9"/>
    <cim:EnergyConsumer.customerCount>80</cim:EnergyConsumer.customerCount>
    <cim:EnergyConsumer.p>300</cim:EnergyConsumer.p>
    <cim:EnergyConsumer.q>75.0</cim:EnergyConsumer.q>
  </cim:EnergyConsumer>
</rdf:RDF>
