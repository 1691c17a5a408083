import './styles/base.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { keepForOffline } from './store/offline';
import { askBeforeLeaving } from './store/unsaved';
import { App } from './views/App';

addEventListener('beforeunload', askBeforeLeaving);
if (import.meta.env.PROD) addEventListener('load', () => void keepForOffline());

createRoot(document.getElementById('app') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
