-- Four campaigns as the first release stored them, with one slice finished.
INSERT INTO nehive.campaigns VALUES
	('ec1e6905-56dc-4e18-a231-f315cc4c2646', 'ties', 'ss1', '{"seed": 0, "method": {"ss1": {"orders": "all"}}, "reverse": false}', 1, NULL, '2026-12-24 05:33:35.474042+00'),
	('b1d756fb-635c-4967-b58a-206cbd30dedd', 'width', 'beam', '{"seed": 0, "method": {"beam": {"budget": {"work": 8}}}, "reverse": false}', 1, NULL, '2026-12-24 05:33:35.539411+00'),
	('8ca879b2-7083-4c8d-b41c-3018095cb8b5', 'iterations', 'ig', '{"seed": 0, "method": {"ig": {"budget": {"work": 100}}}, "reverse": false}', 1, NULL, '2026-12-24 05:33:35.613985+00'),
	('61749cf3-411c-4655-81b1-141d79c67039', 'time', 'auto', '{"seed": 0, "method": {"auto": {"time": {"secs": 0, "nanos": 100000000}}}, "reverse": false}', 1, NULL, '2026-12-24 05:33:35.672431+00');
INSERT INTO nehive.instances VALUES
	('\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', 50, 5, '{12,26,27,52,24,72,89,97,30,57,29,86,53,62,68,16,10,16,8,58,22,16,36,45,76,61,72,28,77,70,69,96,50,90,72,71,47,41,52,56,86,9,42,39,56,16,56,86,95,55,54,8,2,86,89,53,69,45,15,23,64,87,86,98,42,96,84,43,59,26,79,62,92,22,87,68,52,73,43,17,98,82,99,85,38,87,66,84,93,24,40,67,83,6,82,74,33,61,46,55,22,3,7,51,47,23,53,8,97,7,47,95,62,79,99,55,42,3,46,89,21,59,21,71,20,90,77,50,18,65,68,38,71,33,3,14,12,95,13,45,42,1,70,3,89,41,66,60,32,96,40,24,4,28,16,63,17,58,48,42,23,58,16,8,70,75,71,30,42,69,4,88,80,26,77,31,63,71,26,46,87,60,59,95,20,25,86,75,44,71,47,8,52,74,91,70,8,25,82,8,1,44,86,28,34,49,99,48,4,72,59,80,53,42,40,11,76,54,81,82,93,94,98,56,60,38,75,36,38,59,5,63,9,50,59,43,57,78,12,43,82,76,80,43,72,33,34,88,51,10}');
INSERT INTO nehive.entries OVERRIDING SYSTEM VALUE VALUES
	(2, 'b1d756fb-635c-4967-b58a-206cbd30dedd', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 8.280000000000001e-05, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL),
	(3, '8ca879b2-7083-4c8d-b41c-3018095cb8b5', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 0.001035, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL),
	(4, '61749cf3-411c-4655-81b1-141d79c67039', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 0.1, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL),
	(1, 'ec1e6905-56dc-4e18-a231-f315cc4c2646', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 3, 2.7600000000000003e-05, 1, 32, 0.000199934, 2835, 5, '{41,4,21,1,33,28,47,22,29,35,48,24,36,46,16,43,20,39,44,50,8,19,34,11,30,9,10,32,23,5,6,17,49,7,15,13,45,3,38,37,18,2,40,26,14,42,25,27,12,31}', false, 2850, NULL);
INSERT INTO nehive.improvements VALUES
	(1, 2835, 0.000199934, '2026-12-24 05:33:35.923351+00');
INSERT INTO nehive.results VALUES
	(1, 1, 0, 32, 32, 2835, 5, 'node/1', 0.000199934, '2026-12-24 05:33:35.920164+00');
INSERT INTO nehive.slices OVERRIDING SYSTEM VALUE VALUES
	(2, 'ec1e6905-56dc-4e18-a231-f315cc4c2646', 1, 32, 64, 'pending', NULL, NULL, 0, 0, NULL),
	(3, 'ec1e6905-56dc-4e18-a231-f315cc4c2646', 1, 64, 96, 'pending', NULL, NULL, 0, 0, NULL),
	(4, 'b1d756fb-635c-4967-b58a-206cbd30dedd', 2, 0, 8, 'pending', NULL, NULL, 0, 0, NULL),
	(5, '8ca879b2-7083-4c8d-b41c-3018095cb8b5', 3, 0, 100, 'pending', NULL, NULL, 0, 0, NULL),
	(6, '61749cf3-411c-4655-81b1-141d79c67039', 4, 0, 100, 'pending', NULL, NULL, 0, 0, NULL);
INSERT INTO nehive.tallies VALUES
	(1, 2835, 4),
	(1, 2838, 8),
	(1, 2841, 4),
	(1, 2850, 12),
	(1, 2853, 4);
SELECT pg_catalog.setval('nehive.entries_id_seq', 4, true);
SELECT pg_catalog.setval('nehive.slices_id_seq', 6, true);
